"""Formulas that are built with operators."""

from __future__ import annotations

import os
from typing import NoReturn

from ._call import Options, call, pack
from ._operands import File, Text
from .results import Result

MAX_SHOWN_NODES = 60


class Formula:
    """A propositional formula. Make variables with `logic.var`, and join them.

    `~` is not, `&` and, `|` or, and `^` exclusive or. `>>` implies, but Python binds it before
    `&` and `|`: write `(a & b) >> c`, or `(a & b).implies(c)`.

    >>> from clausal import logic
    >>> rain, wet = logic.variables("rain wet")
    >>> print(rain >> wet & ~wet)
    (rain -> wet) & !wet
    """

    __slots__ = ("_kind", "_parts", "_value")

    def __init__(self, kind: str, value: object, *parts: Formula | bool) -> None:
        self._kind = kind
        self._value = value
        self._parts = tuple(map(_formula, parts))

    def __invert__(self) -> Formula:
        return Formula("not", None, self)

    def __and__(self, other: Formula | bool) -> Formula:
        return Formula("and", None, self, other)

    def __or__(self, other: Formula | bool) -> Formula:
        return Formula("or", None, self, other)

    def __xor__(self, other: Formula | bool) -> Formula:
        return Formula("xor", None, self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def implies(self, conclusion: Formula | bool) -> Formula:
        return Formula("implies", None, self, conclusion)

    __rshift__ = implies

    def __rrshift__(self, premise: bool) -> Formula:
        return Formula("implies", None, premise, self)

    def iff(self, other: Formula | bool) -> Formula:
        """True if the two have the same value."""
        return Formula("iff", None, self, other)

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value: write ~, & and | for not, and and or")

    def __str__(self) -> str:
        return str(call(Result, "logic show", pack(Options, {}, formula=operand(self))).text)

    def __repr__(self) -> str:
        # A part that is shared is written out each time, so the text can be exponentially long.
        pending, count = [self], 0
        while pending and count <= MAX_SHOWN_NODES:
            pending.extend(pending.pop()._parts)
            count += 1
        return "<a large formula>" if pending else f"logic.parse({str(self)!r})"

    def _nodes(self) -> list[object]:
        """Each node once, after its parts. Formulas nest too deeply for recursion."""
        places: dict[int, int] = {}
        nodes: list[object] = []
        pending = [self]
        while pending:
            node = pending[-1]
            missing = [part for part in node._parts if id(part) not in places]
            if missing:
                pending.extend(reversed(missing))
            elif id(pending.pop()) not in places:
                parts = [places[id(part)] for part in node._parts]
                places[id(node)] = len(nodes)
                nodes.append({node._kind: node._content(parts)})
        return nodes

    def _content(self, parts: list[int]) -> object:
        if self._kind in {"var", "text", "constant"}:
            return self._value
        return parts if self._value is None else [self._value, parts]


Operand = Formula | bool | File


def _formula(part: Formula | bool) -> Formula:
    if isinstance(part, bool):
        return Formula("constant", part)
    if not isinstance(part, Formula):
        raise TypeError(f"expected a formula or a truth value, and not {type(part).__name__}")
    return part


def operand(formula: Operand) -> dict[str, object]:
    """A string is the text of a formula, unless it is `@FILE`."""
    if isinstance(formula, os.PathLike):
        return {"path": formula}
    if isinstance(formula, str) and formula.startswith("@"):
        return {"path": formula[1:]}
    if isinstance(formula, (str, Text)):
        return {"text": str(formula)}
    return {"nodes": _formula(formula)._nodes()}
