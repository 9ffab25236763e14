"""Each function gives the JSON of its command."""

import pickle
import re
import shlex
import typing
import warnings
from pathlib import Path

import clausal
import pytest
from clausal import encode, lang, logic, prog, schedule, term, tm
from conftest import command, printed_json

PARTY, PIGEONS = "cnf-samples/party.cnf", "cnf-samples/pigeons-3-in-2.cnf"
SUMS, THIRD = "examples/grammars/sums.cfg", "examples/automata/third-last.fa"
MIRROR, DIVIDE = "examples/machines/palindromes.tm", "examples/programs/divide.while"
GRAPH, EXAMS = "examples/puzzles/petersen.col", "examples/timetables/exams.toml"
CALLS = {
    f"solve {PARTY} --assume 1": lambda: clausal.solve(Path(PARTY), assume=[1]),
    f"solve {PIGEONS} --engine dpll --verify": lambda: clausal.solve(
        PIGEONS, engine="dpll", verify=True
    ),
    f"solve {PIGEONS} --without eliminate --set vivify-effort=0.2": lambda: clausal.solve(
        PIGEONS, without=["eliminate"], settings={"vivify-effort": 0.2}
    ),
    f"solve {PIGEONS} --cubes": lambda: clausal.solve(PIGEONS, cubes=True),
    "solve examples/optimise/knapsack.opb": lambda: clausal.solve("examples/optimise/knapsack.opb"),
    f"check {PARTY} /dev/null": lambda: clausal.check(PARTY, clausal.Text("")),
    f"count {PARTY} --project 1,2 --list": lambda: clausal.count(PARTY, project=[1, 2], list=True),
    f"count {PARTY} --sample 3 --seed 5": lambda: clausal.sample(PARTY, 3, seed=5),
    f"core {PIGEONS}": lambda: clausal.core(PIGEONS),
    f"backbone {PARTY}": lambda: clausal.backbone(PARTY),
    f"cube {PARTY} --count 2": lambda: clausal.cube(PARTY, 2),
    "reach examples/circuits/lock.aag --engine bmc": lambda: clausal.reach(
        "examples/circuits/lock.aag", engine="bmc"
    ),
    "logic sat 'a & !b'": lambda: logic.sat(logic.var("a") & ~logic.var("b")),
    "logic valid 'p, p -> q |- q' --verify": lambda: logic.valid("p, p -> q |- q", verify=True),
    "logic equiv a b": lambda: logic.equiv("a", logic.parse("b")),
    "logic entails 'a | b' a": lambda: logic.entails("a | b", "a"),
    "logic eval 'a -> b' a": lambda: logic.eval("a -> b", "a"),
    "logic core @examples/logic/menu.logic": lambda: logic.core(Path("examples/logic/menu.logic")),
    "logic backbone 'a & (b | c)'": lambda: logic.backbone("a & (b | c)"),
    "logic count 'a | b' --list": lambda: logic.count("a | b", list=True),
    "logic table 'a ^ b'": lambda: logic.table("a ^ b"),
    "logic convert 'a ^ b' --to tseitin": lambda: logic.convert("a ^ b", "tseitin"),
    "logic prove 'a & b' a": lambda: logic.prove("a & b", "a"),
    "logic check examples/logic/contraposition.proof": lambda: logic.check(
        "examples/logic/contraposition.proof"
    ),
    "logic model 'forall x. f(x) != x'": lambda: logic.model("forall x. f(x) != x"),
    "logic model 'P(c)' --count --max-size 2": lambda: logic.count_models("P(c)", max_size=2),
    "logic symbols 'P(c)' --constants c": lambda: logic.symbols("P(c)", constants=["c"]),
    "logic substitute 'P(x)' x 'f(y)'": lambda: logic.substitute("P(x)", "x", "f(y)"),
    f"lang accepts {SUMS} n+n": lambda: lang.accepts(SUMS, "n+n", explain=True),
    "lang run examples/machines/edges.mealy 011": lambda: lang.run(
        "examples/machines/edges.mealy", ["0", "1", "1"]
    ),
    "lang empty 're:a+' 'js:/A/i' --search": lambda: lang.empty("re:a+", "js:/A/i", search=True),
    "lang empty 're:(ab)+' --counts 'a > b'": lambda: lang.empty("re:(ab)+", counts="a > b"),
    "lang subset 're:\\d' 're:[0-9]' --ascii": lambda: lang.subset(
        r"re:\d", "re:[0-9]", ascii=True
    ),
    "lang equiv 're:a*' 're:a+' --engine sat": lambda: lang.equiv("re:a*", "re:a+", engine="sat"),
    "lang universal 'tb:a*' --alphabet ab": lambda: lang.universal("tb:a*", alphabet="ab"),
    "lang finite 're:a*'": lambda: lang.finite("re:a*"),
    f"lang ambiguous {SUMS}": lambda: lang.ambiguous(SUMS),
    "lang pcp a/baa ab/aa bba/bb": lambda: lang.pcp([("a", "baa"), ("ab", "aa"), ("bba", "bb")]),
    "lang bisimilar tb:a tb:b": lambda: lang.bisimilar("tb:a", "tb:b"),
    "lang reset examples/automata/cerny-4.fa": lambda: lang.reset("examples/automata/cerny-4.fa"),
    "lang grade tb:a tb:a tb:aa": lambda: lang.grade("tb:a", "tb:a", "tb:aa"),
    "lang grade examples/homework/assignment.toml examples/homework/class": lambda: lang.grade(
        Path("examples/homework/assignment.toml"), "examples/homework/class"
    ),
    f"lang info {THIRD} --table --pump abbbabbbabb": lambda: lang.info(
        THIRD, table=True, pump="abbbabbbabb"
    ),
    f"lang words {THIRD} --limit 3": lambda: lang.words(THIRD, limit=3),
    f"lang words {THIRD} --count --bound 4": lambda: lang.count_words(THIRD, bound=4),
    f"lang draw {THIRD} --word abb --format svg": lambda: lang.draw(THIRD, "abb"),
    f"lang convert {THIRD} --to min-dfa --format jff": lambda: lang.convert(
        THIRD, "min-dfa", format="jff"
    ),
    "lang op image 'tb:a*b' a=cc b=": lambda: lang.op(
        "image", "tb:a*b", mapping={"a": "cc", "b": ""}
    ),
    "lang op substitute tb:ab 'a=tb:c*'": lambda: lang.op(
        "substitute", "tb:ab", mapping={"a": "tb:c*"}
    ),
    "lang op part tb:abab 1/2": lambda: lang.op("part", "tb:abab", part=(1, 2)),
    "lang op hamming tb:aab --distance 2": lambda: lang.op("hamming", "tb:aab", distance=2),
    "lang learn examples/automata/multiples-of-three.sample": lambda: lang.learn(
        "examples/automata/multiples-of-three.sample"
    ),
    f"lang min-nfa {THIRD}": lambda: lang.min_nfa(THIRD),
    f"tm run {MIRROR} abba --trace": lambda: tm.run(MIRROR, "abba", trace=True),
    f"tm find {MIRROR} --from re:ab.+ --steps 40": lambda: tm.find(
        MIRROR, from_="re:ab.+", steps=40
    ),
    f"prog run {DIVIDE} 7 2": lambda: prog.run(DIVIDE, 7, 2),
    f"prog find {DIVIDE} --where 'rest = 3'": lambda: prog.find(DIVIDE, where="rest = 3"),
    f"prog safe {DIVIDE} --given 'n < 4 & d < 4'": lambda: prog.safe(DIVIDE, given="n < 4 & d < 4"),
    f"prog equiv {DIVIDE} {DIVIDE} --given 'n < 2 & d < 2'": lambda: prog.equiv(
        DIVIDE, DIVIDE, given="n < 2 & d < 2"
    ),
    "term reduce 'fib 6' --as number --with examples/terms/arithmetic.lam": lambda: term.reduce(
        "fib 6", as_="number", with_=["examples/terms/arithmetic.lam"]
    ),
    "term equiv 'S K K' I": lambda: term.equiv("S K K", "I"),
    "term convert 'λx y. y' --to ski": lambda: term.convert("λx y. y", "ski"),
    f"encode colouring {GRAPH} --solve": lambda: encode.colouring(GRAPH).solve(),
    f"encode hamilton {GRAPH} --solve": lambda: encode.hamilton(GRAPH).solve(),
    "encode subset-sum 3 5 7 --target 12 --list": lambda: encode.subset_sum([3, 5, 7], 12).list(),
    "encode knapsack 2:3 4:5 --capacity 5 --solve": lambda: encode.knapsack(
        [(2, 3), (4, 5)], 5
    ).solve(),
    "encode tsp examples/puzzles/towns.tsp": lambda: encode.tsp(
        "examples/puzzles/towns.tsp"
    ).write(),
    "encode sudoku 1..4..1..1..4..1 --solve": lambda: encode.sudoku("1..4..1..1..4..1").solve(),
    "encode queens 5 --list": lambda: encode.queens(5).list(),
    "encode pigeonhole 3": lambda: encode.pigeonhole(3).write(),
    f"schedule {EXAMS}": lambda: schedule.solve(EXAMS),
}
# These are tested below, or are about the command line itself.
OTHERS = {"lang check", "settings", "completions", "man", "help"}


@pytest.mark.parametrize("line", CALLS)
def test_the_result_is_the_json_of_the_command(line):
    result, expected = CALLS[line](), printed_json(*shlex.split(line))
    assert "error" not in expected
    assert {**result.to_dict(), "seconds": 0} == {**expected, "seconds": 0}
    assert all(hasattr(result, name) for name in expected)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert repr(result).startswith(type(result).__name__)


def subcommands(*path):
    listed = re.search(r"Commands:\n(.*?)\n\n", command(*path, "--help").stdout, re.DOTALL)
    return re.findall(r"^  (\S+)", listed[1], re.MULTILINE) if listed else []


def test_every_command_has_a_function():
    names = [f"{top} {own}".strip() for top in subcommands() for own in subcommands(top) or [""]]
    tested = tuple(line + " " for line in [*CALLS, *OTHERS])
    assert len(names) > 60
    for name in names:
        assert "help" in name or any(line.startswith(name + " ") for line in tested), name
    assert clausal.settings() == printed_json("settings")["settings"]


def test_the_typed_choices_are_those_of_the_command():
    def offered(*line):
        listed = re.search(r"possible values: (.*?)\]", command(*line).stderr, re.DOTALL)
        return set(listed[1].replace(",", " ").split())

    formats = set(typing.get_args(lang.Format))
    assert offered("lang", "convert", "x", "--to", "?") == {*typing.get_args(lang.Form), *formats}
    assert offered("lang", "op", "?", "x") == set(typing.get_args(lang.Operation))
    with pytest.raises(clausal.UsageError) as refusal:
        lang.convert("re:a", "?")
    assert str(refusal.value).endswith(", ".join(typing.get_args(lang.Form)))
    for name in typing.get_args(lang.Operation):
        with pytest.raises(clausal.UsageError) as refusal:
            lang.op(name, "tb:a", "tb:a", to="?")
        assert "no operation" not in str(refusal.value)


def test_evidence_can_be_checked_again():
    same = THIRD, "re:[ab]*a[ab]{2}"
    certificate = clausal.Text(lang.equiv(*same).certificate)
    assert lang.check(certificate, *same) and not lang.check(certificate, THIRD, "re:[ab]*")
    for name in "lock", "arbiter":
        circuit = f"examples/circuits/{name}.aag"
        assert clausal.check_circuit(circuit, clausal.Text(clausal.reach(circuit).evidence))
    assert logic.check(clausal.Text(logic.prove("a & b", "b & a").proof))


def test_steps_come_as_data_and_as_text():
    for result, line in [
        (logic.sat("a | b", trace=True), ["logic", "sat", "a | b"]),
        (lang.accepts(THIRD, "abb", trace=True), ["lang", "accepts", THIRD, "abb"]),
        (lang.convert(THIRD, "dfa", trace=True), ["lang", "convert", THIRD, "--to", "dfa"]),
        (term.reduce("S K K x", trace=True), ["term", "reduce", "S K K x"]),
    ]:
        assert result.trace == printed_json(*line, "--trace")["trace"]
        assert result.trace[0]["title"] in result.explanation
    expected = printed_json("lang", "info", SUMS, "--lengths", "--parikh")
    assert {
        "lengths": lang.lengths(SUMS).to_dict(),
        "parikh": lang.parikh(SUMS).to_dict(),
    } == expected


def test_an_error_has_its_place():
    with pytest.raises(clausal.InputError) as caught:
        clausal.solve(clausal.Text("p cnf 2 1\n1 two 0\n", "mine.cnf"))
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.file, error.line, error.column) == ("mine.cnf", 2, 3)
        assert str(error).startswith(f"mine.cnf:2:3: {error.message}") and "^^^" in str(error)
    with pytest.raises(clausal.InputError, match=r"missing\.cnf"):
        clausal.solve("missing.cnf")


def test_a_warning_points_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert clausal.solve(clausal.Text("p cnf 1 5\n1 0\n"))
    assert [(own.category, own.filename) for own in caught] == [(clausal.InputWarning, __file__)]
    assert caught[0].message.line == 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: lang.equiv("re:a", "re:b", timelimit=3), TypeError, "'timelimit'.*time_limit"),
        (lambda: lang.equiv("re:a", "re:b", bound=-1), clausal.UsageError, "bound: "),
        (lambda: lang.equiv("re:a", "re:b", threads=0), clausal.UsageError, "threads: "),
        (lambda: lang.equiv("re:a", "re:b", time_limit=-1), clausal.UsageError, "time_limit: "),
        (lambda: lang.equiv("re:a", 7), clausal.UsageError, "expected a string, a path"),
        (lambda: lang.equiv("re:a", object()), TypeError, "of the type object"),
        (lambda: lang.equiv("re:a", "re:\ud800"), clausal.UsageError, "cannot be passed on"),
        (lambda: lang.empty(), clausal.UsageError, "language"),
        (lambda: lang.subset("re:a"), clausal.UsageError, "language"),
        (lambda: lang.op("star", "re:a", distance=1), clausal.UsageError, "takes no distance"),
        (lambda: lang.convert("re:.*a.{20}", "dfa", max_states=9), clausal.LimitError, "size"),
        (lambda: bool(lang.equiv(SUMS, MIRROR, time_limit=0)), clausal.LimitError, "unknown"),
        (lambda: logic.entails(), clausal.UsageError, "no conclusion"),
        (lambda: logic.var("a") & 1, TypeError, "not int"),
        (lambda: logic.parse("a &"), clausal.InputError, "1:4"),
        (lambda: prog.run(DIVIDE, -1, 2), clausal.UsageError, "natural"),
        (lambda: tm.run(SUMS), clausal.UsageError, "machine"),
        (lambda: encode.queens(10**6).solve(), clausal.UsageError, "variables"),
        (lambda: encode.colouring([(0, 1)]).solve(), clausal.InputError, "from 1"),
        (lambda: clausal.solve([[1]], without="walk"), TypeError, "not one string"),
        (lambda: clausal.solve([[1]], settings={"no": 1}), clausal.UsageError, "no"),
        (lambda: clausal.count([[1]], project=[-1]), clausal.UsageError, "not a variable"),
        (lambda: lang.finite("re:a").witnes, AttributeError, "it has answer"),
    ],
)
def test_a_mistake_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_panic_is_an_ordinary_exception():
    with pytest.raises(clausal.InternalError, match="please report"):
        clausal._native.run("logic sat", '{"formula": {"nodes": []}}', None)
    assert logic.sat("a")
