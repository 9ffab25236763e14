"""`clausal term`: the lambda calculus and combinators. A term is its text, or `"@FILE"`.

>>> reduce("(λm n. n m) 2 3", as_="number").value
8
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from ._call import Options as Common
from ._call import call, pack
from ._operands import File
from .results import Finding, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(Common, total=False):
    """The options of `clausal term`."""

    with_: Sequence[File]
    """Files of definitions."""
    strategy: Literal["normal", "applicative"]
    steps: int
    """The most redexes to contract."""


class Reduction(Finding):
    """The witness is the normal form, and `value` what it stands for."""

    witness: str | None
    steps: int | None
    value: int | bool | None


class Converted(Result):
    term: str


def reduce(
    term: str,
    *,
    as_: Literal["number", "boolean"] | None = None,
    trace: bool = False,
    **options: Unpack[Options],
) -> Reduction:
    """Find the normal form. The answer is no if a term recurs."""
    return call(Reduction, "term reduce", pack(Options, options, term=term, as_=as_, trace=trace))


def equiv(left: str, right: str, **options: Unpack[Options]) -> Finding:
    """Have the two the same normal form, up to the names of bound variables?"""
    return call(Finding, "term equiv", pack(Options, options, term=left, other=right))


def convert(term: str, to: Literal["ski", "lambda"], **options: Unpack[Options]) -> Converted:
    """Turn abstractions into combinators, or combinators into abstractions."""
    return call(Converted, "term convert", pack(Options, options, term=term, to=to))
