"""`clausal logic`: questions about formulas in your own names.

A formula is a `Formula`, its text, or a file: a `pathlib.Path`, or `"@FILE"`.

>>> rain, wet = variables("rain wet")
>>> entails(rain >> wet, wet, rain).witness
{'rain': False, 'wet': True}
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._call import Checked, Options, R, call, pack
from ._formula import Formula, Operand, operand
from ._operands import File, listed
from .results import Counts, Finding, Result, Tally

if TYPE_CHECKING:
    from typing_extensions import Unpack

Parts = Iterable[Formula | bool]


class Traced(Checked, total=False):
    """The options of a question whose steps can be shown."""

    trace: bool
    engine: Literal["dpll", "horn", "2sat", "resolution"]


class Valued(Finding):
    """A finding whose witness is a model or a counterexample."""

    witness: dict[str, bool] | None
    core: list[dict[str, Any]] | None
    minimal: bool | None
    backbone: dict[str, bool] | None
    proof: str | None


class Models(Tally):
    models: list[dict[str, bool]] | None


class Table(Result):
    """A row has the values of the variables, and then those of the formulas."""

    variables: list[str]
    formulas: list[str]
    rows: list[list[bool]]


class Converted(Result):
    """A normal form has `formula`; Tseitin's has `dimacs` and `variables`; a picture has `dot`."""

    formula: str | None
    dimacs: str | None
    variables: dict[str, int] | None
    dot: str | None


def var(name: str) -> Formula:
    """The variable of this name, which may be any text."""
    if not isinstance(name, str):
        raise TypeError(f"a variable's name is a string, and not {type(name).__name__}")
    return Formula("var", name)


def variables(names: str | Iterable[str]) -> list[Formula]:
    """Several variables; in one string, spaces part the names."""
    return [var(name) for name in (names.split() if isinstance(names, str) else names)]


def parse(text: str) -> Formula:
    """The formula of a text. It raises `InputError` if that is none."""
    formula = Formula("text", text)
    _run(Result, "read", {}, formula=operand(formula))
    return formula


def all_of(parts: Parts) -> Formula:
    """The conjunction, which is true if there is no part."""
    return Formula("and", None, *parts)


def any_of(parts: Parts) -> Formula:
    """The disjunction, which is false if there is no part."""
    return Formula("or", None, *parts)


def at_most(count: int, parts: Parts) -> Formula:
    """True if at most so many of the parts are."""
    return Formula("at_most", count, *parts)


def at_least(count: int, parts: Parts) -> Formula:
    """True if at least so many of the parts are."""
    return Formula("at_least", count, *parts)


def exactly(count: int, parts: Parts) -> Formula:
    """True if exactly so many of the parts are."""
    return Formula("exactly", count, *parts)


def _run(kind: type[R], command: str, options: Mapping[str, object], **arguments: object) -> R:
    allowed = Traced if command in {"sat", "equiv", "entails"} else Checked
    return call(kind, f"logic {command}", pack(allowed, options, **arguments))


def sat(formula: Operand, **options: Unpack[Traced]) -> Valued:
    """Is there a model?"""
    return _run(Valued, "sat", options, formula=operand(formula))


def valid(formula: Operand, **options: Unpack[Traced]) -> Valued:
    """Is it true whatever the values? If not, the witness makes it false."""
    return entails(formula, **options)


def equiv(left: Operand, right: Operand, **options: Unpack[Traced]) -> Valued:
    """Do the two always have the same value?"""
    return _run(Valued, "equiv", options, left=operand(left), right=operand(right))


def entails(*formulas: Operand, **options: Unpack[Traced]) -> Valued:
    """Does the last formula follow from those before it?"""
    return _run(Valued, "entails", options, formulas=map(operand, formulas))


def eval(formula: Operand, *variables: str, **options: Unpack[Checked]) -> Finding:
    """Is it true with just these variables true?"""
    return _run(Finding, "eval", options, formula=operand(formula), variables=variables)


def core(*formulas: Operand, **options: Unpack[Checked]) -> Valued:
    """Have they a model together? If not, `core` is a minimal set that clashes.

    The `line` of a `Formula` in it is its place among the arguments, from 1.
    """
    return _run(Valued, "core", options, formulas=map(operand, formulas))


def backbone(formula: Operand, **options: Unpack[Checked]) -> Valued:
    """Is there a model? If so, `backbone` has the values that all models share."""
    return _run(Valued, "backbone", options, formula=operand(formula))


def count(formula: Operand, *, list: bool = False, **options: Unpack[Checked]) -> Models:
    """Count the models, and with `list` give each."""
    return _run(Models, "count", options, formula=operand(formula), list=list)


def table(*formulas: Operand) -> Table:
    """The truth table, with a column for each formula."""
    return _run(Table, "table", {}, formulas=map(operand, formulas))


def convert(
    formula: Operand,
    to: Literal["nnf", "cnf", "dnf", "tseitin", "dot"],
    *,
    polarity: bool = False,
    max_literals: int | None = None,
) -> Converted:
    """The formula in another form."""
    arguments = {"to": to, "polarity": polarity, "max_literals": max_literals}
    return _run(Converted, "convert", {}, formula=operand(formula), **arguments)


def prove(*formulas: Operand, **options: Unpack[Checked]) -> Valued:
    """Prove the last formula from those before it by natural deduction, or give a countermodel."""
    return _run(Valued, "prove", options, formulas=map(operand, formulas))


def check(proof: File, **options: Unpack[Options]) -> Finding:
    """Is this natural-deduction proof correct?"""
    return _run(Finding, "check", options, proof=proof)


def _sentence(formula: Operand, constants: Iterable[str]) -> dict[str, object]:
    return {"formula": operand(formula), "constants": listed(constants, "constants")}


def model(
    formula: File, *, max_size: int = 8, constants: Iterable[str] = (), **options: Unpack[Checked]
) -> Finding:
    """First order: is there a model this small? If so, the witness is a smallest."""
    return _run(Finding, "model", options, max_size=max_size, **_sentence(formula, constants))


def count_models(
    formula: File, *, max_size: int = 8, constants: Iterable[str] = (), **options: Unpack[Checked]
) -> Counts:
    """First order: count the models of each size, as `model --count` does."""
    return _run(Counts, "count-models", options, max_size=max_size, **_sentence(formula, constants))


def symbols(formula: File, *, constants: Iterable[str] = ()) -> Result:
    """First order: the `free` and `bound` variables, the `functions` and the `predicates`."""
    return _run(Result, "symbols", {}, **_sentence(formula, constants))


def substitute(
    formula: File, variable: str, term: str, *, constants: Iterable[str] = ()
) -> Finding:
    """First order: can the term be put in without capture? If so, `formula` is the result."""
    arguments = _sentence(formula, constants)
    return _run(Finding, "substitute", {}, variable=variable, term=term, **arguments)
