#!/usr/bin/env python3
"""Times the Python package beside PySAT's CaDiCaL: RC2, adding clauses, and Ctrl-C.

benches/package.py FOLDER [SECONDS]

It needs `pip install '.[test]'`. FOLDER has WCNF files, and their optima in expected.tsv. RC2's
time is that of the processor, without reading; it is the least of up to five runs.
"""

import csv
import multiprocessing
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import clausal
import clausal.pysat
import numpy
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF
from pysat.solvers import Solver

PEER = "cadical195"
MODES: dict[str, Callable[[Any], Any]] = {
    "plain": lambda formula: RC2(formula, solver=PEER),
    "tuned": lambda formula: (RC2Stratified if len(set(formula.wght)) > 1 else RC2)(
        formula, solver=PEER, adapt=True, exhaust=True, minz=True
    ),
}


def optimise(path: Path, mode: str, is_ours: bool) -> tuple[int, float]:
    if is_ours:
        clausal.pysat.install()
    formula, times = WCNF(from_file=str(path)), list[float]()
    while len(times) < 5 and sum(times) < 1:
        copy, start = formula.copy(), time.process_time()
        with MODES[mode](copy) as search:
            search.compute()
            times.append(time.process_time() - start)
    return search.cost, min(times)


def race(folder: Path, limit: float) -> None:
    with open(folder / "expected.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    for mode in MODES:
        totals, solved = [0.0, 0.0], [0, 0]
        for row in rows:
            print(f"{mode} {row['file']:46.46}", end="")
            for side, is_ours in enumerate([True, False]):
                with multiprocessing.Pool(1) as pool:
                    run = pool.apply_async(optimise, (folder / row["file"], mode, is_ours))
                    try:
                        cost, seconds = run.get(limit)
                        assert cost == int(row["optimum"]), f"the cost {cost} is wrong"
                        solved[side] += 1
                    except multiprocessing.TimeoutError:
                        seconds = limit
                totals[side] += seconds
                print(f"{seconds:8.3f}", end="" if is_ours else "\n", flush=True)
        print(f"{mode}: {solved[0]} in {totals[0]:.2f} s; CaDiCaL {solved[1]} in {totals[1]:.2f} s")


def random_clauses(variables: int, count: int) -> list[list[int]]:
    random = Random(1)
    return [
        [random.choice([-1, 1]) * var for var in random.sample(range(1, variables + 1), 3)]
        for _ in range(count)
    ]


def add_singly(solver: Any, clauses: Any) -> None:
    for clause in clauses:
        solver.add_clause(clause)


def add_all(solver: Any, clauses: Any) -> None:
    solver.append_formula(clauses)


def adding() -> None:
    """Clausal takes clauses in at its next call, so a call that fails at once is timed too."""
    clauses = random_clauses(300_000, 1_000_000)
    for name, kind, add, data in [
        ("Clausal, one by one", clausal.pysat.Solver, add_singly, clauses),
        ("CaDiCaL, one by one", Solver, add_singly, clauses),
        ("Clausal, as a list", clausal.pysat.Solver, add_all, clauses),
        ("CaDiCaL, as a list", Solver, add_all, clauses),
        ("Clausal, as an array", clausal.pysat.Solver, add_all, numpy.array(clauses, "int32")),
    ]:
        times = []
        for _ in range(3):
            with kind(name=PEER) as solver:
                start = time.perf_counter()
                add(solver, data)
                added = time.perf_counter() - start
                assert not solver.solve([1, -1])
                times.append((added, time.perf_counter() - start))
        print("{}: {:.2f} s, and {:.2f} s with a call".format(name, *min(times)))


def interrupting() -> None:
    hard, large = random_clauses(1500, 6750), random_clauses(1_000_000, 4_260_000)
    works: dict[str, Callable[[], object]] = {
        "Solver.solve": clausal.Solver(hard).solve,
        "Solver.solve, taking in 4 million clauses": clausal.Solver(large).solve,
        "solve": lambda: clausal.solve(large),
        "count": lambda: clausal.count(hard),
        "encode": clausal.encode.queens(1500).solve,
    }
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for name, work in works.items():
        delay, start = 0.3, time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, delay)
        try:
            work()
        except KeyboardInterrupt:
            print(f"{name}: stopped {time.perf_counter() - start - delay:.2f} s after Ctrl-C")


if __name__ == "__main__":
    race(Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) > 2 else 20)
    adding()
    interrupting()
