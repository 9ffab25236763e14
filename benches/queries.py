#!/usr/bin/env python3
"""Times Clausal beside a peer on each file of a folder, and compares their answers.

    benches/queries.py count FOLDER       beside Ganak (pip install pyganak)
    benches/queries.py maxsat FOLDER      beside UWrMaxSat (pip install hermax)
    benches/queries.py programs FOLDER    beside CP-SAT on one thread (pip install ortools)

Times are processor seconds. Clausal's is its whole process; a peer's starts once Python has
read the file.
"""

import argparse
import json
import lzma
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

Lines = list[list[str]]
# Reads the lines, and gives the call that is timed.
Peer = Callable[[Lines], Callable[[], float]]

# Added to both times of a ratio, so that runs too short to time do not decide it.
SHIFT_SECONDS = 0.5
# Ganak adds up weights in floating point.
TOLERANCE = Fraction(1, 10**9)


def ganak(lines: Lines) -> Callable[[], float]:
    import pyganak

    is_weighted = any(line[:3] == ["c", "p", "weight"] for line in lines)
    counter = pyganak.WeightedCounter() if is_weighted else pyganak.Counter()
    shown: set[int] = set()
    for line in sorted(lines, key=lambda line: line[0] != "p"):
        match line:
            case ["p", _, variables, *_]:
                counter.new_vars(int(variables))
            case ["c", "p", "weight", literal, weight, *_]:
                counter.set_lit_weight(int(literal), float(weight))
            case ["c", "p", "show", *numbers, "0"] | ["c", "ind", *numbers, "0"]:
                shown.update(map(int, numbers))
            case [*literals, "0"] if not line[0].startswith("c"):
                counter.add_clause(list(map(int, literals)))
    if shown:
        counter.set_sampling_set(sorted(shown))
    return lambda: counter.count()


def uwrmaxsat(lines: Lines) -> Callable[[], float]:
    from hermax.incremental import UWrMaxSAT

    tops = [int(line[4]) for line in lines if line[0] == "p" and len(line) > 4]
    clauses = [(line[0], list(map(int, line[1:-1]))) for line in lines if line[0][0] not in "cp"]
    variables = max(abs(literal) for _, clause in clauses for literal in clause)

    def solve() -> float:
        solver = UWrMaxSAT()
        for selector, (weight, clause) in enumerate(clauses, variables + 1):
            if weight == "h" or any(int(weight) >= top for top in tops):
                solver.add_clause(clause)
            else:
                solver.add_soft_relaxed(clause, int(weight), selector if clause[1:] else None)
        solver.solve()
        return int(solver.get_cost())

    return solve


def cp_sat(lines: Lines) -> Callable[[], float]:
    """Reads only what `programs.py` writes."""
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    names = sorted({word for line in lines for word in line if word.startswith("x")})
    variables = {name: model.new_bool_var(name) for name in names}

    def total(words: list[str]) -> cp_model.LinearExpr:
        factors = [variables[name] for name in words[1::2]]
        return cp_model.LinearExpr.weighted_sum(factors, list(map(int, words[::2])))

    for line in lines:
        match line:
            case [comment, *_] if comment.startswith("*"):
                pass
            case ["min:", *terms, ";"]:
                model.minimize(total(terms))
            case [*terms, "<=", bound, ";"]:
                model.add(total(terms) <= int(bound))
            case [*terms, ">=", bound, ";"]:
                model.add(total(terms) >= int(bound))
            case [*terms, "=", bound, ";"]:
                model.add(total(terms) == int(bound))
            case _:
                raise ValueError(f"cannot read {line}")
    solver.parameters.num_workers = 1

    def solve() -> float:
        if solver.solve(model) != cp_model.OPTIMAL:
            raise ValueError("the program has no optimum")
        return round(float(solver.objective_value))

    return solve


PEERS: dict[str, Peer] = {"count": ganak, "maxsat": uwrmaxsat, "programs": cp_sat}


def call(peer: Peer, path: Path) -> tuple[Fraction, float]:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    with (lzma.open if path.suffix == ".xz" else open)(path, "rt", errors="replace") as file:
        solve = peer([line.split() for line in file if line.strip()])
    start = time.process_time()
    return Fraction(solve()), time.process_time() - start


def theirs(peer: Peer, path: Path, limit: float) -> tuple[Fraction | None, float]:
    with multiprocessing.Pool(1) as pool:
        try:
            # One more second is for reading.
            return pool.apply_async(call, (peer, path)).get(limit + 1)
        except multiprocessing.TimeoutError:
            return None, 2 * limit


def ours(command: list[str], limit: float) -> tuple[Fraction | None, float, str]:
    """The answer if it is settled, the time, and a remark."""
    before = os.times()
    output = subprocess.run(
        [*command, "--json", f"--time-limit={limit}"], stdout=subprocess.PIPE, check=False
    )
    after, report = os.times(), json.loads(output.stdout)
    answer = report["cost"] if report.get("status") == "optimal" else report.get("count")
    if answer is None:
        return None, 2 * limit, f"cost {report['cost']}" if "cost" in report else ""
    user = after.children_user - before.children_user
    return Fraction(answer), user + (after.children_system - before.children_system), ""


def agree(mine: Fraction, other: Fraction) -> bool:
    return abs(mine - other) <= (0 if mine.denominator == 1 else TOLERANCE * abs(mine))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("kind", choices=PEERS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=15, help="unsolved counts as twice this")
    parser.add_argument("--clausal", default=Path(__file__).parent / "../target/release/clausal")
    args = parser.parse_args()
    sys.set_int_max_str_digits(0)
    verb, ratios, solved = "count" if args.kind == "count" else "solve", [], [0, 0]
    for path in sorted(args.folder.iterdir()):
        if not {".cnf", ".wcnf", ".opb"} & set(path.suffixes):
            continue
        mine, my_time, remark = ours([args.clausal, verb, str(path)], args.limit)
        other, other_time = theirs(PEERS[args.kind], path, args.limit)
        if mine is not None and other is not None and not agree(mine, other):
            sys.exit(f"{path}: Clausal says {mine}, and the peer {other}")
        if mine is not None or other is not None:
            ratios.append((my_time + SHIFT_SECONDS) / (other_time + SHIFT_SECONDS))
        print(f"{path.name:50.50}", end="")
        for column, (answer, seconds) in enumerate([(mine, my_time), (other, other_time)]):
            solved[column] += answer is not None
            print(f"{'-' if answer is None else f'{seconds:.2f} s':>10}", end="")
        print(" ", remark, flush=True)
    print(f"solved {solved[0]} against {solved[1]}, in {geometric_mean(ratios):.2f} of the time")


if __name__ == "__main__":
    main()
