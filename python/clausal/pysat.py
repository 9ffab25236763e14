"""Clausal in the place of PySAT's solvers.

`Solver` has the methods of `pysat.solvers.Solver`. After `install()`, PySAT's own algorithms run
on it, whichever solver they name. This module does not need PySAT, but for that function.
"""

from __future__ import annotations

import importlib
import os
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._call import Options, pack
from ._operands import Clauses, packed
from .errors import UsageError

if TYPE_CHECKING:
    from typing_extensions import Self

_Budgets = tuple[int | None, int | None, int | None]
_NO_BUDGETS: _Budgets = None, None, None
_STATISTICS = "restarts", "conflicts", "decisions", "propagations"


class Solver:
    """Stands in for `pysat.solvers.Solver`. The name of a solver is taken, and ignored.

    >>> with Solver(bootstrap_with=[[1, 2], [-1]]) as solver:
    ...     solver.solve(), solver.get_model()
    (True, [-1, 2])

    Like most of PySAT's solvers it has no native cardinality or XOR constraints, and no propagators.
    """

    def __init__(
        self,
        name: str = "clausal",
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        self._live: _native.Solver | None = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self,
        name: str = "clausal",
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        *,
        with_proof: bool = False,
        incr: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        vpool: Any = None,
    ) -> None:
        """Start afresh after `delete`. `incr` and `warm_start` are needless: it is always both."""
        if self._live is not None:
            return
        if native_card:
            self.activate_atmost()
        self._scratch = tempfile.TemporaryDirectory() if with_proof else None
        self._live = _native.Solver(pack(Options, {}, proof=self._proof_path(), proof_text=True))
        self._status: bool | None = None
        self._model: list[int] | None = None
        self._core: list[int] | None = None
        self._budgets = _NO_BUDGETS
        self._uses_timer = use_timer
        self._time = self._total_time = 0.0
        self.vpool = vpool
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def _proof_path(self) -> str | None:
        return os.path.join(self._scratch.name, "proof") if self._scratch else None

    @property
    def _solver(self) -> _native.Solver:
        if self._live is None:
            raise UsageError("the solver has been deleted")
        return self._live

    def delete(self) -> None:
        """Free the solver's memory."""
        self._live = None
        if self._scratch:
            self._scratch.cleanup()

    def __del__(self) -> None:
        self.delete()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def _before_change(self) -> _native.Solver:
        """PySAT's model and core outlast new clauses, and so are fetched before the first."""
        if self._status and self._model is None:
            self._model = self._solver.model()
        elif self._status is False and self._core is None:
            self._core = self._solver.core()
        return self._solver

    def _is_consistent(self, no_return: bool) -> bool | None:
        return None if no_return else self._solver.propagate((), False)[0]

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Add a clause. With `no_return=False`, tell whether propagation finds no conflict."""
        self._before_change().add_clause(clause)
        return self._is_consistent(no_return)

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Add a `CNF`, or clauses as `clausal.Solver.add_clauses` takes them."""
        if getattr(formula, "atmosts", None):
            self.activate_atmost()
        self._before_change().add_clauses(packed(formula))
        return self._is_consistent(no_return)

    def _solve(self, assumptions: Iterable[int], budgets: _Budgets, stops: bool) -> bool | None:
        start = time.process_time() if self._uses_timer else 0.0
        self._status = self._model = self._core = None
        self._status = self._solver.solve(assumptions, None, None, budgets, stops)[0]
        if self._uses_timer:
            self._time = time.process_time() - start
            self._total_time += self._time
        return self._status

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Whether there is a model under the assumptions, however long that takes."""
        return bool(self._solve(assumptions, _NO_BUDGETS, False))

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """The same, or `None` at a budget or an interrupt. Each call has the whole budgets."""
        return self._solve(assumptions, self._budgets, True)

    def conf_budget(self, budget: int = -1) -> None:
        """Limit the conflicts of `solve_limited`; 0 or less lifts the limit."""
        self._budgets = budget if budget > 0 else None, self._budgets[1], self._budgets[2]

    def dec_budget(self, budget: int = -1) -> None:
        """The same for decisions."""
        self._budgets = self._budgets[0], budget if budget > 0 else None, self._budgets[2]

    def prop_budget(self, budget: int = -1) -> None:
        """The same for propagations."""
        self._budgets = self._budgets[0], self._budgets[1], budget if budget > 0 else None

    def interrupt(self) -> None:
        """From another thread: stop `solve_limited`, now and until `clear_interrupt`."""
        self._solver.interrupt(True)

    def clear_interrupt(self) -> None:
        self._solver.interrupt(False)

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation finds no conflict, and the literals that it makes true."""
        return self._before_change().propagate(assumptions, phase_saving > 0)

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Make every decision on these literals' variables make them true."""
        self._before_change().prefer(literals)

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> list[int] | None:
        """The model of the last call, if it found one."""
        self._before_change()
        return None if self._model is None else self._model.copy()

    def get_core(self) -> list[int] | None:
        """The assumptions that the last call failed on; `None` if it needed none."""
        self._before_change()
        return self._core.copy() if self._core else None

    def get_proof(self) -> list[str] | None:
        """The lines of the DRAT proof, if the solver was made `with_proof`."""
        path = self._proof_path()
        if path is None:
            return None
        with open(path, encoding="ascii") as file:
            return file.read().splitlines()

    def enum_models(
        self, assumptions: Sequence[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Give each model, or each of its parts on these variables, and add a clause against it."""
        shown = {abs(lit) for lit in projection}
        while self.solve(assumptions):
            model = self.get_model() or []
            if shown:
                unused = sorted(var for var in shown if var > len(model))
                model = [lit for lit in model if abs(lit) in shown] + [-var for var in unused]
            self.add_clause([-lit for lit in model])
            yield model

    def nof_vars(self) -> int:
        return self._solver.var_count()

    def nof_clauses(self) -> int:
        """How many have been added."""
        return self._solver.clause_count()

    def accum_stats(self) -> dict[str, int]:
        return {name: count for name, count in self._solver.statistics() if name in _STATISTICS}

    def time(self) -> float:
        """The processor time of the last call, with `use_timer`."""
        return self._time

    def time_accum(self) -> float:
        """That of all calls."""
        return self._total_time

    def start_mode(self, warm: bool = False) -> None:
        """This does nothing: a call always keeps what it can of the last."""

    def configure(self, parameters: Mapping[str, object]) -> None:
        raise NotImplementedError("these are CaDiCaL's options; clausal.Solver takes settings")

    def supports_atmost(self) -> bool:
        return False

    def activate_atmost(self) -> None:
        raise NotImplementedError("there are no native cardinality constraints; use CardEnc")

    def add_atmost(self, *constraint: object, **options: object) -> None:
        self.activate_atmost()

    def add_xor_clause(self, *constraint: object, **options: object) -> None:
        raise NotImplementedError("there are no native XOR constraints; as clauses they are found")


def install() -> None:
    """Make `pysat.solvers.Solver` this one, also in those modules of PySAT that have imported it."""
    theirs = importlib.import_module("pysat.solvers").Solver
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "pysat" and getattr(module, "Solver", None) is theirs:
            module.__dict__["Solver"] = Solver
