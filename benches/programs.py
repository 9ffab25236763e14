#!/usr/bin/env python3
"""Makes 0-1 programs of some hundred variables as OPB files, for `queries.py programs` to time.

benches/programs.py FOLDER [SEED]
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random

Terms = list[tuple[int, int]]


def text(terms: Terms) -> str:
    return " ".join(f"{weight:+} x{index + 1}" for index, weight in terms)


def knapsack(random: Random, items: int, limits: int, spread: int) -> Iterator[str]:
    """An item's profit is its mean weight, give or take `spread`: the less, the harder."""
    weights = [[random.randint(1, 1000) for _ in range(items)] for _ in range(limits)]
    means = [sum(column) // limits for column in zip(*weights, strict=True)]
    profits = [max(1, mean + random.randint(-spread, spread)) for mean in means]
    yield f"min: {text([(item, -profit) for item, profit in enumerate(profits)])} ;"
    for row in weights:
        yield f"{text(list(enumerate(row)))} <= {sum(row) // 2} ;"


def assignment(random: Random, agents: int, jobs: int) -> Iterator[str]:
    """Each job has one agent. With as many agents as jobs each takes one; else each has a capacity."""
    yield f"min: {text([(pair, random.randint(10, 1000)) for pair in range(agents * jobs)])} ;"
    for job in range(jobs):
        yield f"{text([(agent * jobs + job, 1) for agent in range(agents)])} = 1 ;"
    for agent in range(agents):
        loads = [1 if agents == jobs else random.randint(5, 25) for _ in range(jobs)]
        capacity = 1 if agents == jobs else 4 * sum(loads) // (5 * agents)
        yield f"{text(list(enumerate(loads, agent * jobs)))} <= {capacity} ;"


def main() -> None:
    folder, random = Path(sys.argv[1]), Random(sys.argv[2] if len(sys.argv) > 2 else "1")
    folder.mkdir(parents=True, exist_ok=True)
    programs = {
        "knapsack-200": knapsack(random, 200, 1, 500),
        "knapsack-500": knapsack(random, 500, 1, 500),
        "knapsack-500-correlated": knapsack(random, 500, 1, 50),
        "knapsack-100-in-5": knapsack(random, 100, 5, 250),
        "knapsack-250-in-3": knapsack(random, 250, 3, 250),
        "knapsack-250-in-5": knapsack(random, 250, 5, 250),
        "assignment-15": assignment(random, 15, 15),
        "assignment-30": assignment(random, 30, 30),
        "assignment-40-to-5": assignment(random, 5, 40),
        "assignment-100-to-5": assignment(random, 5, 100),
        "assignment-40-to-10": assignment(random, 10, 40),
        "assignment-60-to-10": assignment(random, 10, 60),
    }
    for name, lines in programs.items():
        (folder / f"{name}.opb").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
