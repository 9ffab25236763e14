"""The results. Each has the fields of its command's JSON as attributes."""

from __future__ import annotations

import copy
import reprlib
from collections.abc import Callable
from decimal import Decimal
from typing import Any, ClassVar, Literal

from .errors import LimitError

Answer = Literal["yes", "no", "unknown"]
Readers = dict[str, Callable[[Any], object]]


class Word(list[str]):
    """A list of symbols. As a string it is their text, with spaces if one is longer than a letter."""

    def __str__(self) -> str:
        return ("" if all(len(symbol) == 1 for symbol in self) else " ").join(self)


def natural(digits: str) -> int:
    """JSON has numbers of any size as strings, and `int` refuses a long one."""
    return int(Decimal(digits))


def _is_declared(kind: type, name: str) -> bool:
    return any(name in getattr(base, "__annotations__", ()) for base in kind.__mro__)


class Result:
    """The JSON of a command. A declared field that this JSON lacks is `None`."""

    _readers: ClassVar[Readers] = {}
    """What makes a Python value of a field, where JSON has no such type."""

    def __init__(self, fields: dict[str, Any] | None, extras: dict[str, Any]) -> None:
        self._fields = fields or {}
        for name, value in {**extras, **self._fields}.items():
            read = self._readers.get(name)
            self.__dict__[name] = read(value) if read and value is not None else value

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and _is_declared(type(self), name):
            return None
        fields = ", ".join(self.__dict__.get("_fields", ()))
        raise AttributeError(f"this result has no `{name}`; it has {fields}")

    def to_dict(self) -> dict[str, Any]:
        """Exactly what `--json` prints."""
        return copy.deepcopy(self._fields)

    def __repr__(self) -> str:
        brief = reprlib.Repr()
        brief.maxstring, brief.maxlist, brief.maxlevel = 70, 12, 3
        known = ((name, value) for name, value in self._fields.items() if value is not None)
        shown = ", ".join(f"{name}={brief.repr(value)}" for name, value in known)
        return f"{type(self).__name__}({shown})"


class Finding(Result):
    """The answer to a question.

    It is true for yes and false for no. An unknown answer raises `LimitError` in an `if`, so that
    it cannot pass for either; `answer` tells all three apart.
    """

    answer: Answer
    meaning: str
    """The answer in a sentence."""
    witness: Any
    """What shows the answer, where something can. It has been checked."""
    bound: int | None
    """The bound at which the search ended without an answer."""
    engine: str | None
    reason: str | None
    verified: bool | None
    trace: list[Any] | None
    explanation: str | None
    """The steps of `trace` as text."""

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise LimitError(f"the answer is unknown: {self.reason}")
        return self.answer == "yes"

    def __str__(self) -> str:
        return f"{self.answer}: {self.meaning}"


class Tally(Result):
    """A count, which is `None` if a limit came first."""

    _readers: ClassVar[Readers] = {"count": natural}
    count: int | None
    reason: str | None
    verified: bool | None


class Counts(Result):
    """A count for each length or size; `None` if a limit came first."""

    _readers: ClassVar[Readers] = {"counts": lambda counts: [natural(count) for count in counts]}
    counts: list[int] | None
    reason: str | None
