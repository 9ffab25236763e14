"""Automata and timetables from plain data, and their pictures."""

import datetime
import html
import itertools
import json
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import clausal
import pytest
from clausal import lang, schedule


def test_an_automaton_accepts_what_its_data_does():
    random, symbols = Random(1), ["a", "[x]"]
    for _ in range(20):
        moves = [
            (random.randrange(4), random.choice(symbols), random.randrange(4)) for _ in "1234567"
        ]
        flat, nested = {}, {}
        for state, symbol, target in moves:
            flat.setdefault((state, symbol), set()).add(target)
            nested.setdefault(state, {}).setdefault(symbol, []).append(target)
        first, *others = (
            lang.automaton(own, start=[0, 1], accept={3}, alphabet=symbols)
            for own in (moves, flat, nested)
        )
        assert all(lang.equiv(first, other) for other in others)
        for word in itertools.product(symbols, repeat=3):
            states = {0, 1}
            for symbol in word:
                states = {target for state in states for target in flat.get((state, symbol), ())}
            assert bool(lang.accepts(first, word)) == (3 in states)


def test_empty_moves_and_a_symbol_outside_the_alphabet():
    star = lang.automaton([("p", None, "q"), ("q", 1, "r"), ("r", "", "p")], start="p", accept="q")
    assert lang.equiv(star, "re:1*")
    with pytest.raises(clausal.InputError, match="alphabet"):
        lang.automaton([("p", "c", "p")], start="p", accept="p", alphabet="ab")


def test_a_result_is_an_operand_and_a_picture():
    least = lang.convert(lang.op("union", "tb:a*", "tb:b"), "min-dfa")
    for again in least, lang.convert(least, "regex"), lang.min_nfa(least):
        assert lang.equiv(again, "tb:a* + b")
    least.save("least.fa")
    assert lang.equiv("least.fa", least)
    marked = lang.automaton([("<b>", "&", "<b>")], start="<b>", accept="<b>")
    for shown in least, marked, lang.draw(least, "aa"):
        assert ElementTree.fromstring(shown._repr_svg_()).tag.endswith("svg")
    assert "<b>" in "".join(ElementTree.fromstring(marked._repr_svg_()).itertext())
    assert lang.Language("S -> a S b | ε")._repr_svg_() is None
    assert clausal.tm.run("examples/machines/palindromes.tm", "aa", draw=True)._repr_svg_()


def school(**more):
    return {
        "days": ("Mon", "Tue"),
        "periods": 2,
        "clock": ["08:00-09:00", "09:00-10:00"],
        "holidays": [datetime.date(2027, 2, 1)],
        "teacher": [{"name": 'Art "<b>" teacher', "unavailable": more.get("away")}],
        "lesson": [
            {"subject": "Café", "teachers": ['Art "<b>" teacher'], "groups": {"7a"}, "count": 2}
        ],
        "rule": [{"name": "Early", "kind": "only-at", "times": ["1"], "weight": 3}],
    }


def test_a_timetable_is_made_checked_and_made_again():
    plan = schedule.solve(school(), term="2027-01-11..2027-03-26")
    assert plan and (plan.status, plan.cost) == ("optimal", 0)
    assert [(own["day"], own["period"]) for own in plan.timetable] == [("Mon", "1"), ("Tue", "1")]
    assert schedule.check(school(), plan).cost == 0
    assert not schedule.check(school(away=["Tue 1"]), plan)
    again = schedule.solve(school(away=["Tue 1"]), from_=plan)
    assert (again.moves, again.cost) == (1, 3)
    for name in "week.html", "week.xlsx", "week.csv", "week.ics", "week.json":
        plan.save(name)
    assert json.loads(Path("week.json").read_text("utf-8")) == plan.to_dict()
    assert schedule.check(school(), "week.csv").cost == 0
    assert "Café" in plan.to_text(by="teacher") and "Café" in str(plan)
    page = html.unescape(plan._repr_html_())
    assert "<table" in page and "Café" in page and '<b>"' not in page


def test_a_clash_is_explained_and_never_saved():
    plan = schedule.solve(school(away=["Mon", "Tue 1"]))
    assert not plan and plan.conflict and "infeasible" in plan._repr_html_()
    with pytest.raises(clausal.UsageError, match="no timetable"):
        plan.save("week.csv")


def test_a_fault_in_the_data_shows_its_row():
    with pytest.raises(clausal.InputError, match=r"(?s)cuont.*Maths"):
        schedule.solve({"days": 5, "periods": 2, "lesson": [{"name": "Maths", "cuont": 2}]})


def test_workbooks_are_made_and_never_written_over():
    schedule.init("school.xlsx")
    schedule.convert("school.xlsx", "tables")
    plan, other = schedule.solve("school.xlsx", time_limit=60), schedule.solve("tables")
    assert plan.cost == other.cost == 2
    with pytest.raises(clausal.WriteError, match="already there"):
        schedule.init("school.xlsx")
    for own, path in (plan, "school.xlsx"), (other, "tables/lessons.csv"):
        with pytest.raises(clausal.UsageError, match="is an input"):
            own.save(path)
