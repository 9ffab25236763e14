import array
import itertools
from fractions import Fraction
from random import Random

import clausal
import numpy
import pytest
from clausal import logic
from conftest import hard_clauses, models, random_clauses


def test_a_sequence_of_calls_agrees_with_brute_force():
    random, answers = Random(1), set()
    for _ in range(150):
        solver, clauses = clausal.Solver(), []
        for _ in range(4):
            more = random_clauses(random, 6, 3)
            clauses += more
            solver.add_clauses(more)
            assumed = random_clauses(random, 6, 1)[0]
            has_model = solver.solve(assumed)
            answers.add(has_model)
            assert has_model == bool(models(clauses + [[lit] for lit in assumed], 6))
            if has_model:
                model = solver.model()
                assert [abs(lit) for lit in model] == list(range(1, solver.var_count + 1))
                assert set(assumed) <= set(model) and all(set(own) & set(model) for own in clauses)
                assert all(solver.value(lit) and not solver.value(-lit) for lit in model)
            else:
                assert set(solver.core()) <= set(assumed)
                assert not models(clauses + [[lit] for lit in solver.core()], 6)
    assert answers == {True, False}


ROWS = [[1, -2, 0], [2, 3, -4], [-1, 0, 0]]
FLAT = [1, -2, 0, 2, 3, -4, 0, -1, 0]


@pytest.mark.parametrize(
    "clauses",
    [
        ((1, -2), {2, 3, -4}, range(-1, 0)),
        [numpy.array([1, -2]), numpy.array([2, 3, -4], dtype="int16"), [numpy.int8(-1)]],
        *(numpy.array(ROWS, dtype=kind) for kind in ["int8", "int16", "int32", "int64"]),
        numpy.asfortranarray(ROWS),
        numpy.array(ROWS, dtype=">i4"),
        numpy.array(FLAT),
        array.array("i", FLAT),
    ],
)
def test_clauses_come_in_any_container(clauses):
    found = clausal.count(clauses, list=True).models
    assert sorted(found) == models([[1, -2], [2, 3, -4], [-1]], 4)


@pytest.mark.parametrize(
    ("clauses", "error", "message"),
    [
        ([[1], [2, 0]], clausal.UsageError, "index 1: 0 is not a literal"),
        ([[1], [2**31]], clausal.UsageError, "2147483648 is not a literal"),
        ([[1], [10**30]], clausal.UsageError, "not a literal"),
        ([[1], [True]], TypeError, "no truth value"),
        ([[1], [1.5]], TypeError, "index 1"),
        ([[1], "2"], TypeError, "index 1"),
        ([1, 2], TypeError, "index 0"),
        ("1 2 0", TypeError, "not a string"),
        (numpy.array([1, 0, 2]), clausal.UsageError, "ends with 0"),
        (numpy.array([[1, 0, 2]]), clausal.UsageError, "after a 0"),
        (numpy.array([[1.0, 2.0]]), TypeError, "float"),
    ],
)
def test_faulty_clauses_are_refused_whole(clauses, error, message):
    solver = clausal.Solver()
    with pytest.raises(error, match=message):
        solver.add_clauses(clauses)
    assert solver.var_count == 0


def test_a_model_or_core_is_never_stale():
    solver = clausal.Solver([[1, 2]])
    for ask in solver.model, solver.core:
        with pytest.raises(clausal.UsageError):
            ask()
    assert solver.solve()
    solver.add_clause([-solver.model()[0]])
    for ask in solver.model, solver.core, lambda: solver.value(1):
        with pytest.raises(clausal.UsageError):
            ask()


def test_linear_constraints_have_just_their_models():
    random = Random(2)
    holds = {"<=": int.__le__, ">=": int.__ge__, "==": int.__eq__}
    for relation in list(holds) * 15:
        lits = [random.choice([-1, 1]) * var for var in range(1, 7)]
        weights, bound = [random.randint(-3, 6) for _ in lits], random.randint(0, 8)
        solver = clausal.Solver()
        solver.add_linear(lits, relation, bound, weights)
        for row in models([], 6):
            total = sum(weight for weight, lit in zip(weights, lits, strict=True) if lit in row)
            assert solver.solve(row) == holds[relation](total, bound)


def test_a_helper_variable_cannot_be_named():
    solver = clausal.Solver()
    solver.add_linear(range(1, 31), "<=", 4)
    assert solver.var_count > 30
    for use in solver.add_clause, solver.solve, solver.prefer:
        with pytest.raises(clausal.UsageError, match="helper"):
            use([1, -31])
    solver.add_clause([solver.new_var(), 1])
    assert solver.solve([1, 2, 3, 4]) and not solver.solve([1, 2, 3, 4, 5])


def random_formula(random, depth):
    """With its meaning."""
    if depth == 0:
        name = random.choice(["a", "b", "c d", "and"])
        return logic.var(name), lambda row: row[name]
    (f, is_f), (g, is_g), (h, is_h) = (random_formula(random, depth - 1) for _ in range(3))
    return random.choice(
        [
            (~f, lambda row: not is_f(row)),
            (f & g & True, lambda row: is_f(row) and is_g(row)),
            (False | f | g, lambda row: is_f(row) or is_g(row)),
            (f ^ g, lambda row: is_f(row) != is_g(row)),
            (f >> g, lambda row: is_f(row) <= is_g(row)),
            (f.iff(g), lambda row: is_f(row) == is_g(row)),
            (logic.at_most(1, [f, g, h]), lambda row: is_f(row) + is_g(row) + is_h(row) <= 1),
            (logic.at_least(2, [f, g, h]), lambda row: is_f(row) + is_g(row) + is_h(row) >= 2),
            (logic.exactly(1, [f, g, f]), lambda row: 2 * is_f(row) + is_g(row) == 1),
        ]
    )


def test_formulas_mean_what_their_operators_do():
    random, names = Random(3), ["a", "b", "c d", "and"]
    for _ in range(60):
        formula, holds = random_formula(random, 3)
        solver = clausal.Solver()
        solver.add_formula(formula)
        assert logic.equiv(formula, str(formula))
        for values in itertools.product([False, True], repeat=4):
            row = dict(zip(names, values, strict=True))
            assumed = [solver.variable(name) * (1 if row[name] else -1) for name in names]
            assert solver.solve(assumed) == holds(row)
            assert not holds(row) or solver.values() == row


def test_a_formula_may_be_deep_and_shared():
    deep = doubled = logic.var("x")
    for index in range(100_000):
        deep = ~deep & logic.var(f"y{index % 7}")
    for _ in range(200):
        doubled = (doubled | logic.var("p")) & (doubled | ~logic.var("p"))
    assert logic.sat(deep) and logic.equiv(doubled, "x")
    assert repr(doubled) == "<a large formula>"
    with pytest.raises(TypeError, match="no truth value"):
        _ = deep and doubled


def test_a_proof_is_verified_and_keeps_off_the_formula():
    clauses = [list(signs) for signs in itertools.product([1, -1], [2, -2], [3, -3])]
    solver = clausal.Solver(clauses[1:], proof="first.drat")
    assert solver.solve()
    solver.add_clause(clauses[0])
    assert not solver.solve()
    assert clausal.check(clauses, "first.drat") and not clausal.check(clauses[1:], "first.drat")
    path = "cnf-samples/pigeons-3-in-2.cnf"
    assert clausal.solve(path, proof="second.lrat", proof_format="lrat").has_proof
    assert clausal.check(path, "second.lrat").evidence == "lrat"
    with pytest.raises(clausal.UsageError, match="is an input"):
        clausal.solve(path, proof=f"./{path}")
    with pytest.raises(clausal.WriteError):
        clausal.Solver(proof="no/such/folder")


def test_a_limit_never_passes_for_an_answer():
    clauses = hard_clauses(Random(4))
    solver = clausal.Solver(clauses)
    for limit in {"conflict_limit": 50}, {"time_limit": 0.05}, {"memory_limit": 1}:
        with pytest.raises(clausal.LimitError, match=next(iter(limit)).replace("_", " ")):
            solver.solve(**limit)
        report = clausal.solve(clauses, **limit)
        assert report.status == "unknown"
        with pytest.raises(clausal.LimitError):
            bool(report)


def test_optima_and_counts_agree_with_brute_force():
    random = Random(5)
    for _ in range(40):
        hard, soft = [*random_clauses(random, 6, 4), [6, -6]], random_clauses(random, 6, 10)
        weights, rows = [random.randint(1, 9) for _ in soft], models(hard, 6)
        pairs = list(zip(soft, weights, strict=True))
        costs = [sum(cost for own, cost in pairs if not set(own) & set(row)) for row in rows]
        assert clausal.solve(clausal.MaxSat(hard, soft, weights)).cost == min(costs, default=None)
        assert clausal.count(hard).count == len(rows)
        assert clausal.count(hard, project=[1, 2]).count == len({tuple(row[:2]) for row in rows})


def test_numbers_of_any_size_are_exact():
    assert clausal.count([[20_000]]).count == 2**19_999
    assert clausal.count("examples/count/wet-lawn.cnf").fraction == Fraction(7, 15)
    double = clausal.Text("while v1\ninput: x\noutput: y\ny := x + x")
    assert clausal.prog.run(double, 10**5000).outputs == {"y": 2 * 10**5000}
