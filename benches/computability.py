#!/usr/bin/env python3
"""Times factoring by `prog find`, long reductions by `term`, and inclusion of large tree automata.

benches/computability.py [BINARY]
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from typing import Any

ROOT = Path(__file__).parent.parent
BINARY = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target/release/clausal")
TREE_STATES = 1000
Rule = tuple[str, tuple[int, ...], int]


def ask(*arguments: object) -> tuple[Any, float]:
    line = [BINARY, *map(str, arguments), "--json", "--time-limit", "60"]
    start = time.perf_counter()
    output = subprocess.run(line, capture_output=True, text=True, check=False).stdout
    return json.loads(output), time.perf_counter() - start


def prime(random: Random) -> int:
    """The product of two of these has 32 bits."""
    while True:
        number = random.randrange(46_341, 65_536)
        if all(number % divisor for divisor in range(2, math.isqrt(number) + 1)):
            return number


def factoring(folder: Path, random: Random) -> None:
    direct = folder / "direct.while"
    direct.write_text("while v1\ninput: a b\nproduct := a * b\n")
    for _ in range(5):
        product = prime(random) * prime(random)
        for program in direct, ROOT / "examples/programs/multiply.while":
            goal = f"product = {product}"
            found, seconds = ask("prog", "find", program, "--where", goal, "--given", "a>1 & b>1")
            print(f"{product} by {program.name}: {found['witness']} in {seconds:.2f} s")


def reductions() -> None:
    definitions = ROOT / "examples/terms/arithmetic.lam"
    for term in "power 2 19", "fib 20", "times 700 700 I", "12 3 (S K K) x":
        found, seconds = ask("term", "reduce", term, "--with", definitions)
        print(f"{term}: {found['answer']}, {found['steps']} steps in {seconds:.2f} s")


def write_tree(path: Path, rules: list[Rule], accepting: list[int]) -> Path:
    lines = [f"{name} {' '.join(map(str, left))} -> {right}" for name, left, right in rules]
    path.write_text(f"tree v1\naccept: {' '.join(map(str, accepting))}\n" + "\n".join(lines))
    return path


def trees(folder: Path, random: Random) -> None:
    """The second automaton is the first under other names, with more rules or one fewer."""

    def rule(target: int, end: int) -> Rule:
        name = random.choice("fghu")
        return name, tuple(random.randrange(end) for _ in range(1 if name == "u" else 2)), target

    def extra(count: int) -> list[Rule]:
        return [rule(random.randrange(TREE_STATES), TREE_STATES) for _ in range(count)]

    for density in 2, 5, 10:
        rules: list[Rule] = [(name, (), state) for name in "ab" for state in (0, ord(name) % 3)]
        rules += [rule(state, state) for state in range(3, TREE_STATES)]
        rules += extra((density - 1) * TREE_STATES)
        accepting = random.sample(range(TREE_STATES), 20)
        names = random.sample(range(TREE_STATES), TREE_STATES)
        left = write_tree(folder / "left.tree", rules, accepting)
        for change, own in ("more", rules + extra(TREE_STATES)), ("fewer", rules[:-1]):
            renamed = [(f, tuple(names[q] for q in qs), names[to]) for f, qs, to in own]
            right = write_tree(folder / "right.tree", renamed, [names[q] for q in accepting])
            found, seconds = ask("lang", "subset", left, right)
            print(f"{len(rules)} rules in {change}: {found['answer']} in {seconds:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        reductions()
        trees(Path(folder), Random(1))
        factoring(Path(folder), Random(1))


if __name__ == "__main__":
    main()
