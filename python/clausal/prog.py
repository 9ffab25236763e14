"""`clausal prog`: while programs and recursive functions.

>>> from clausal import Text
>>> square = Text("while v1\\ninput: x\\ny := x * x")
>>> find(square, where="y = 144").witness
{'x': 12}
"""

from __future__ import annotations

import operator
from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar

from ._call import Checked, call, pack
from ._operands import File
from .results import Finding, Readers, natural

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scope(Checked, total=False):
    """Which runs a question is about."""

    given: str | None
    """Only inputs of which this holds."""
    bits: int
    """The most bits of a variable."""
    bound: int | None
    """The most rounds of loops in a run."""


def _numbers(values: object) -> object:
    if isinstance(values, dict):
        return {name: _numbers(value) for name, value in values.items()}
    if isinstance(values, list):
        return [_numbers(value) for value in values]
    return natural(values) if isinstance(values, str) and values.isdigit() else values


class Execution(Finding):
    """The witness is the inputs. A run has `outputs`, `variables` and `steps`."""

    _readers: ClassVar[Readers] = dict.fromkeys(
        ["witness", "values", "outputs", "variables"], _numbers
    )
    witness: dict[str, int] | None
    values: dict[str, int] | None
    outputs: dict[str, int] | None
    variables: dict[str, int] | None
    steps: int | None


def run(
    program: File, *inputs: int, steps: int | None = None, **options: Unpack[Checked]
) -> Execution:
    """Does it halt on these natural numbers, within so many steps?"""
    digits = [str(Decimal(operator.index(number))) for number in inputs]
    arguments = pack(Checked, options, program=program, inputs=digits, steps=steps)
    return call(Execution, "prog run", arguments)


def find(program: File, *, where: str = "true", **options: Unpack[Scope]) -> Execution:
    """Does some input halt with variables of which `where` holds?"""
    return call(Execution, "prog find", pack(Scope, options, program=program, where=where))


def safe(program: File, **options: Unpack[Scope]) -> Execution:
    """Do its assertions always hold?"""
    return call(Execution, "prog safe", pack(Scope, options, program=program))


def equiv(left: File, right: File, **options: Unpack[Scope]) -> Execution:
    """Have the two equal outputs whenever both halt?"""
    return call(Execution, "prog equiv", pack(Scope, options, program=left, other=right))
