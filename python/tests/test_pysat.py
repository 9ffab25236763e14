"""PySAT's own algorithms on Clausal, and its own solvers as the judge."""

import inspect
import sys
from random import Random

import clausal
import pysat.solvers
import pytest
from clausal.pysat import Solver, install
from conftest import hard_clauses, models, random_clauses
from pysat.examples import lbx, musx, rc2
from pysat.formula import CNF, WCNF

THEIRS = pysat.solvers.Solver


@pytest.fixture
def installed(monkeypatch):
    for name, module in list(sys.modules.items()):
        if name.startswith("pysat") and getattr(module, "Solver", None) is THEIRS:
            monkeypatch.setattr(module, "Solver", THEIRS)
    install()
    assert pysat.solvers.Solver is rc2.Solver is Solver


def problems(seed, count):
    random = Random(seed)
    while count:
        problem = WCNF()
        problem.extend(random_clauses(random, 7, 4))
        for clause in random_clauses(random, 7, 22):
            problem.append(clause, weight=random.randint(1, 9))
        if models(problem.hard, 7) and not models(problem.hard + problem.soft, 7):
            count -= 1
            yield problem


@pytest.mark.parametrize("kind", [rc2.RC2, rc2.RC2Stratified])
@pytest.mark.parametrize("options", [{}, {"adapt": True, "exhaust": True, "minz": True, "trim": 2}])
def test_rc2_finds_the_optimum(installed, kind, options):
    for problem in problems(1, 40):
        pairs = list(zip(problem.soft, problem.wght, strict=True))
        rows = map(set, models(problem.hard, 7))
        least = min(sum(cost for own, cost in pairs if not set(own) & row) for row in rows)
        assert clausal.solve(problem).cost == least
        with kind(problem, **options) as search:
            assert search.compute() is not None and search.cost == least


def test_musx_finds_a_minimal_core(installed):
    for problem in problems(2, 20):
        with musx.MUSX(problem, verbosity=0) as search:
            core = [problem.soft[number - 1] for number in search.compute()]
        assert not models(problem.hard + core, 7)
        for index in range(len(core)):
            assert models(problem.hard + core[:index] + core[index + 1 :], 7)


@pytest.mark.parametrize("use_cld", [False, True])
def test_lbx_finds_every_minimal_correction(installed, use_cld):
    for problem in problems(3, 10):
        broken = {
            frozenset(n for n, own in enumerate(problem.soft, 1) if not set(own) & set(row))
            for row in models(problem.hard, 7)
        }
        found = set()
        with lbx.LBX(problem, use_cld=use_cld) as search:
            for correction in search.enumerate():
                search.block(correction)
                found.add(frozenset(correction))
        assert found == {own for own in broken if not any(other < own for other in broken)}


def test_it_answers_as_glucose_does():
    def session(kind):
        with kind(name="g3", bootstrap_with=CNF(from_clauses=[[1, 2], [-1, 3]])) as solver:
            yield solver.get_status(), solver.get_model(), solver.get_core(), solver.nof_clauses()
            yield solver.propagate([1]), solver.propagate([1, -3])[0]
            yield solver.solve([1, -2, 5, -4]), solver.get_core(), solver.nof_vars()
            yield solver.add_clause([-5, 1]), solver.get_model(), solver.get_status()
            yield solver.solve([1, 2, -3]), solver.get_model()
            yield solver.add_clause([4], no_return=False), sorted(solver.get_core())
            yield sorted(solver.enum_models(assumptions=[-5]))
            yield solver.add_clause([-4], no_return=False), solver.solve([1]), solver.get_core()
            yield sorted(solver.accum_stats()), solver.supports_atmost()

    assert list(session(Solver)) == list(session(THEIRS))


def test_methods_take_the_same_arguments():
    for name, method in inspect.getmembers(Solver, inspect.isfunction):
        own = inspect.signature(method).parameters
        if not name.startswith("_") and "constraint" not in own and name != "new":
            assert list(own) == list(inspect.signature(getattr(THEIRS, name)).parameters), name


def test_budgets_and_interrupts_hold_only_for_limited_calls():
    with Solver(bootstrap_with=hard_clauses(Random(1)), use_timer=True) as solver:
        for limit in solver.conf_budget, solver.dec_budget, solver.prop_budget:
            limit(200)
            assert solver.solve_limited() is None and solver.get_model() is None
            limit(-1)
        solver.interrupt()
        assert solver.solve_limited(expect_interrupt=True) is None
        assert solver.solve([1, -1]) is False
        assert solver.time_accum() >= solver.time() >= 0
    with pytest.raises(clausal.UsageError, match="deleted"):
        solver.solve()


def test_the_proof_is_verified():
    clauses = CNF(from_file="cnf-samples/pigeons-3-in-2.cnf")
    with Solver(bootstrap_with=clauses, with_proof=True) as solver:
        assert not solver.solve()
        assert clausal.check(clauses, clausal.Text("\n".join(solver.get_proof())))
