"""`clausal encode`: classic problems, to be solved or written as clauses.

>>> queens(6).list().count
4
"""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._call import Checked, R, call, pack
from ._operands import File, Text
from .results import Finding, Result, Tally

if TYPE_CHECKING:
    from typing_extensions import Unpack

Graph = File | Iterable[tuple[int, int]]
"""A file in DIMACS .col format, or the edges between vertices that are numbered from 1."""


class Encoded(Result):
    variables: int
    clauses: int
    dimacs: str


class Solution(Finding):
    """An optimum has its `value`, and the fewest colours are `colours`."""

    witness: list[int] | None
    value: int | None
    colours: int | None


class Solutions(Tally):
    solutions: list[list[int]]


class Puzzle:
    """A problem, of which nothing has been built yet."""

    def __init__(self, name: str, **arguments: object) -> None:
        self._command = f"encode {name}"
        self._arguments = arguments

    def _run(self, kind: type[R], task: str, options: Checked) -> R:
        return call(kind, self._command, pack(Checked, options, task=task, **self._arguments))

    def write(self) -> Encoded:
        """Its clauses, as the text of a file."""
        return self._run(Encoded, "write", {})

    def solve(self, **options: Unpack[Checked]) -> Solution:
        """A checked solution, or a best one, in the problem's terms."""
        return self._run(Solution, "solve", options)

    def list(self, **options: Unpack[Checked]) -> Solutions:
        """Every solution."""
        return self._run(Solutions, "list", options)


def _graph(graph: Graph) -> File:
    if isinstance(graph, (str, os.PathLike, Text)):
        return graph
    edges = [(operator.index(start), operator.index(end)) for start, end in graph]
    lines = "".join(f"e {start} {end}\n" for start, end in edges)
    return Text(f"p edge {max(map(max, edges), default=0)} {len(edges)}\n{lines}", "<edges>")


def colouring(graph: Graph, colours: int | None = None) -> Puzzle:
    """Colour a graph so that neighbours differ: with so many colours, or with the fewest."""
    return Puzzle("colouring", graph=_graph(graph), colours=colours)


def hamilton(graph: Graph, *, directed: bool = False) -> Puzzle:
    """Find a cycle through every vertex of a graph."""
    return Puzzle("hamilton", graph=_graph(graph), directed=directed)


def subset_sum(numbers: Iterable[int], target: int) -> Puzzle:
    """Find numbers, at least one, that add up to the target."""
    return Puzzle("subset-sum", numbers=list(numbers), target=target)


def knapsack(items: Iterable[tuple[int, int]], capacity: int, target: int | None = None) -> Puzzle:
    """Of items `(weight, value)` take the most valuable that fit, or any worth the target."""
    return Puzzle("knapsack", items=list(items), capacity=capacity, target=target)


def tsp(cities: File, target: int | None = None) -> Puzzle:
    """Find a shortest tour through the cities of a TSPLIB file, or any within the target."""
    return Puzzle("tsp", cities=cities, target=target)


def sudoku(grid: File) -> Puzzle:
    """Fill in a sudoku. A string without letters is the cells, with `.` or `0` for a blank."""
    is_inline = isinstance(grid, str) and len(grid) >= 16 and not any(map(str.isalpha, grid))
    return Puzzle("sudoku", grid=Text(str(grid), "<grid>") if is_inline else grid)


def queens(size: int) -> Puzzle:
    """Place queens on a board so that none attacks another."""
    return Puzzle("queens", size=size)


def pigeonhole(holes: int, pigeons: int | None = None) -> Puzzle:
    """Put pigeons in holes, no two in one; by default one too many."""
    return Puzzle("pigeonhole", holes=holes, pigeons=holes + 1 if pigeons is None else pigeons)
