"""The commands on clauses."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from ._call import Checked, Options, R, call, pack
from ._operands import Clauses, File, Path, Text, keep_off, listed, packed
from .errors import LimitError, UsageError
from .results import Answer, Readers, Result, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack

Status = Literal["satisfiable", "optimal", "unsatisfiable", "unknown"]


@dataclass
class MaxSat:
    """Hard clauses, which must hold, and soft ones, which cost their weights if they do not.

    >>> problem = MaxSat(hard=[[1, 2]])
    >>> problem.add_soft([-1], weight=5)
    >>> problem.add_soft([-2], weight=3)
    >>> solve(problem).cost
    3
    """

    hard: list[list[int]] = field(default_factory=list)
    soft: list[list[int]] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)

    def add_hard(self, clause: Iterable[int]) -> None:
        self.hard.append(list(clause))

    def add_soft(self, clause: Iterable[int], weight: int = 1) -> None:
        self.soft.append(list(clause))
        self.weights.append(weight)


Input = File | Clauses | MaxSat


class Decided(Result):
    """It is true if there is a model, and raises `LimitError` in an `if` if that is unknown."""

    status: Status
    reason: str | None

    def __bool__(self) -> bool:
        if self.status == "unknown":
            raise LimitError(f"the answer is unknown: {self.reason}")
        return self.status != "unsatisfiable"


class Report(Decided):
    """What `solve` found."""

    _readers: ClassVar[Readers] = {"cost": int, "lower_bound": int, "upper_bound": int}
    model: list[int] | None
    cost: int | None
    lower_bound: int | None
    upper_bound: int | None
    names: dict[str, str]
    failed_assumptions: list[int]
    cubes: list[Status]
    verified: bool | None
    has_proof: bool | None
    """Whether a whole proof has been written."""
    variables: int | None
    clauses: int | None
    statistics: dict[str, int]
    seconds: float


class Verdict(Result):
    """What `check` found. It is true if the evidence is verified."""

    verified: bool
    evidence: Literal["drat", "lrat", "model"] | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.verified


def _fraction(text: str) -> Fraction:
    return Fraction(*map(natural, text.split("/")))


class Count(Result):
    """With weights in the file, `count` is a decimal and `fraction` its exact value."""

    _readers: ClassVar[Readers] = {
        "count": lambda text: natural(text) if text.lstrip("-").isdigit() else Decimal(text),
        "fraction": _fraction,
    }
    count: int | Decimal | None
    fraction: Fraction | None
    models: list[list[int]] | None
    tolerance: dict[str, float] | None
    reason: str | None


class Samples(Result):
    """The answer is no if there is no model to draw."""

    answer: Answer
    models: list[list[int]]
    reason: str | None


class Core(Decided):
    """`core` numbers the clauses from 1."""

    core: list[int] | None
    clauses: list[list[int]] | None
    minimal: bool | None


class Backbone(Decided):
    backbone: list[int] | None


class Cubes(Result):
    cubes: list[list[int]]


def _data(formula: Any) -> object:
    """The hard clauses, the number of variables, and any soft clauses with their weights."""
    if isinstance(formula, MaxSat):
        return packed(formula.hard), 0, (packed(formula.soft), formula.weights)
    # These are PySAT's CNF and WCNF.
    if getattr(formula, "atmosts", None) or getattr(formula, "atms", None):
        raise UsageError("PySAT's native cardinality constraints are not read; encode them first")
    if hasattr(formula, "wght"):
        return formula.hard, formula.nv, (formula.soft, formula.wght)
    return packed(formula), getattr(formula, "nv", 0), None


def _run(
    kind: type[R],
    command: str,
    formula: Input,
    allowed: object,
    options: Mapping[str, object],
    **arguments: object,
) -> R:
    if isinstance(formula, (str, os.PathLike, Text)):
        return call(kind, command, pack(allowed, options, formula=formula, **arguments))
    return call(kind, command, pack(allowed, options, **arguments), _data(formula))


def solve(
    formula: Input,
    *,
    assume: Iterable[int] = (),
    proof: Path | None = None,
    proof_format: Literal["drat", "lrat"] = "drat",
    proof_text: bool = False,
    engine: Literal["cdcl", "dpll", "horn", "2sat", "resolution", "varisat"] = "cdcl",
    format: Literal["cnf", "wcnf", "opb"] | None = None,
    strict: bool = False,
    conflict_limit: int | None = None,
    decision_limit: int | None = None,
    without: Iterable[str] = (),
    settings: Mapping[str, float] | None = None,
    every_cube: bool = False,
    cubes: bool = False,
    journal: Path | None = None,
    **options: Unpack[Checked],
) -> Report:
    """Decide a formula, or optimise one.

    The formula is a file in DIMACS, WCNF or OPB; clauses, as `Solver.add_clauses` takes them; a
    `MaxSat`; or PySAT's `CNF` or `WCNF`. The file `proof` is whole if the result `has_proof`.
    """
    if cubes and (proof is not None or engine != "cdcl" or (assume := list(assume))):
        raise UsageError("cubes=True goes with no proof, assumption or other engine")
    if journal is not None and not cubes:
        raise UsageError("a journal is for cubes=True")
    keep_off(proof, formula)
    keep_off(journal, formula)
    return _run(
        Report,
        "solve",
        formula,
        Checked,
        options,
        assume=assume,
        proof=proof,
        proof_format=proof_format,
        proof_text=proof_text,
        engine=engine,
        format=format,
        strict=strict,
        conflict_limit=conflict_limit,
        decision_limit=decision_limit,
        without=listed(without, "without"),
        settings=list((settings or {}).items()),
        every_cube=every_cube,
        cubes=cubes,
        journal=journal,
    )


def check(
    formula: Input,
    evidence: File,
    *,
    format: Literal["drat", "lrat", "model"] | None = None,
    assume: Iterable[int] = (),
    every_lemma: bool = False,
    strict: bool = False,
    **options: Unpack[Options],
) -> Verdict:
    """Verify a DRAT or LRAT proof, or a model, from any solver."""
    return _run(
        Verdict,
        "check",
        formula,
        Options,
        options,
        evidence=evidence,
        format=format,
        assume=assume,
        every_lemma=every_lemma,
        strict=strict,
    )


def count(
    formula: Input,
    *,
    project: Iterable[int] | None = None,
    list: bool = False,
    approximate: bool = False,
    epsilon: float | None = None,
    delta: float | None = None,
    strict: bool = False,
    **options: Unpack[Options],
) -> Count:
    """Count the models, or their assignments of the variables in `project`.

    The variables of clauses in a list are those from 1 to the highest.

    >>> count([[1, 2, 3]]).count
    7
    """
    return _run(
        Count,
        "count",
        formula,
        Options,
        options,
        project=project,
        list=list,
        approximate=approximate,
        epsilon=epsilon,
        delta=delta,
        strict=strict,
    )


def sample(
    formula: Input,
    size: int = 1,
    *,
    project: Iterable[int] | None = None,
    approximate: bool = False,
    **options: Unpack[Options],
) -> Samples:
    """Draw models at random, as `count --sample` does: uniformly, or by weight."""
    arguments = {"size": size, "project": project, "approximate": approximate}
    return _run(Samples, "sample", formula, Options, options, **arguments)


def core(formula: Input, *, strict: bool = False, **options: Unpack[Options]) -> Core:
    """Find a minimal unsatisfiable subset of the clauses, or of the soft ones."""
    return _run(Core, "core", formula, Options, options, strict=strict)


def backbone(formula: Input, *, strict: bool = False, **options: Unpack[Options]) -> Backbone:
    """Find the literals that are true in every model."""
    return _run(Backbone, "backbone", formula, Options, options, strict=strict)


def cube(formula: Input, count: int = 256, **options: Unpack[Options]) -> Cubes:
    """Split a formula into about so many cubes, by look-ahead."""
    return _run(Cubes, "cube", formula, Options, options, count=count)


def settings() -> list[dict[str, Any]]:
    """List the numbers that `settings=` can change, with their defaults and ranges."""
    return list(call(Result, "settings", "{}").settings)
