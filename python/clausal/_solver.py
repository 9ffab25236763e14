"""The incremental solver."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

from . import _native
from ._call import Options, pack
from ._formula import Operand, operand
from ._operands import Clauses, Path, listed, packed
from .errors import LimitError, UsageError


class Solver:
    """An incremental SAT solver. Add clauses and solve, in any order; what it learns carries over.

    A variable is a number from 1, and a literal a variable or its negation, as in DIMACS.

    >>> solver = Solver([[1, 2], [-1, 3]])
    >>> solver.solve([1])
    True
    >>> solver.value(3)
    True
    >>> solver.solve([1, -3])
    False
    >>> sorted(solver.core())
    [-3, 1]

    With `proof`, a DRAT proof is written to that file. After an answer of `False` it refutes all
    clauses so far, with that call's assumptions as unit clauses.
    """

    def __init__(
        self,
        clauses: Clauses = (),
        *,
        proof: Path | None = None,
        proof_text: bool = False,
        seed: int = 0,
        without: Iterable[str] = (),
        settings: Mapping[str, float] | None = None,
    ) -> None:
        arguments = pack(
            Options,
            {"seed": seed},
            proof=proof,
            proof_text=proof_text,
            without=listed(without, "without"),
            settings=list((settings or {}).items()),
        )
        self._solver = _native.Solver(arguments)
        self.add_clauses(clauses)

    def add_clause(self, clause: Iterable[int]) -> None:
        """Require that one of the literals is true."""
        self._solver.add_clause(clause)

    def add_clauses(self, clauses: Clauses) -> None:
        """Add many clauses at once, or none if one is faulty.

        They are iterables of literals; or an array with a row for each, padded with zeros; or a
        flat array in which a zero ends each. Arrays are the fastest.
        """
        self._solver.add_clauses(packed(clauses))

    def add_linear(
        self,
        lits: Iterable[int],
        relation: Literal["<=", ">=", "=="],
        bound: int,
        weights: Iterable[int] | None = None,
    ) -> None:
        """Bound the number of true literals, or the sum of their weights.

        This takes helper variables above `var_count`, which no later call may name. So take later
        variables from `new_var`.
        """
        lits = list(lits)
        weights = [1] * len(lits) if weights is None else list(weights)
        if len(weights) != len(lits):
            raise UsageError("each literal needs one weight")
        self._solver.add_linear(lits, weights, relation, bound)

    def add_formula(self, formula: Operand) -> None:
        """Require a formula of `clausal.logic`. Its names, and its helpers, take new variables."""
        self._solver.add_formula(pack(Options, {}, formula=operand(formula)))

    def new_var(self) -> int:
        """A variable above all so far. Others may be used without declaring them."""
        return self._solver.new_var()

    def variable(self, name: str) -> int:
        """The variable that has this name in formulas; a new one if there is none yet."""
        return self._solver.variable(name)

    def prefer(self, lits: Iterable[int]) -> None:
        """Make every decision on these literals' variables make them true."""
        self._solver.prefer(lits)

    def solve(
        self,
        assume: Iterable[int] = (),
        *,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        conflict_limit: int | None = None,
        decision_limit: int | None = None,
    ) -> bool:
        """Whether there is a model in which the literals of `assume` are true.

        A limit or `interrupt` raises `LimitError`, and Ctrl-C `KeyboardInterrupt`. After either,
        the next call goes on from there. Other threads run meanwhile.
        """
        size = None if memory_limit is None else memory_limit << 20
        budgets = conflict_limit, decision_limit, None
        has_model, reason = self._solver.solve(assume, time_limit, size, budgets, True)
        if has_model is None:
            self._solver.interrupt(False)
            raise LimitError(reason)
        return has_model

    def interrupt(self) -> None:
        """From another thread: stop the running call of `solve`, or else the next that takes time."""
        self._solver.interrupt(True)

    def model(self) -> list[int]:
        """After `True`: the true literal of each variable, in order."""
        model = self._solver.model()
        if model is None:
            raise UsageError(_NO_MODEL)
        return model

    def value(self, lit: int) -> bool:
        """After `True`: whether the literal is true in the model."""
        value = self._solver.value(lit)
        if value is None:
            raise UsageError(_NO_MODEL)
        return value

    def values(self) -> dict[str, bool]:
        """After `True`: the value of each variable that has a name."""
        return {name: self.value(var) for name, var in self._solver.names()}

    def core(self) -> list[int]:
        """After `False`: assumptions that suffice for that; not always the fewest."""
        core = self._solver.core()
        if core is None:
            raise UsageError("there is no core: that needs an answer of False, and no clause since")
        return core

    @property
    def var_count(self) -> int:
        """The highest variable so far."""
        return self._solver.var_count()

    @property
    def statistics(self) -> dict[str, int]:
        """What it has done so far."""
        return dict(self._solver.statistics())


_NO_MODEL = "there is no model: that needs an answer of True, and no clause since"
