"""Files, texts and arrays, as the native module takes them."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple, Protocol

from .errors import UsageError, WriteError

Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Text:
    """The content of a file, which may stand wherever a path does. Messages call it `name`."""

    text: str
    name: str = "<text>"

    def __str__(self) -> str:
        return self.text


File = Path | Text


class Array(Protocol):
    """An array of NumPy, or one of the module `array`."""

    def tobytes(self) -> bytes: ...


Clauses = Iterable[Iterable[int]] | Array


class _Packed(NamedTuple):
    bytes: bytes
    size: int
    row: int | None


def packed(clauses: Any) -> object:
    """An array of integers as its bytes, which are read far faster; else the clauses."""
    if isinstance(clauses, (str, bytes, bytearray)):
        raise TypeError("expected clauses, as lists of integers, and not a string")
    try:
        view = memoryview(clauses)
    except (TypeError, ValueError):
        return clauses
    kind, shape = view.format.lstrip("@=<>!"), view.shape or ()
    if kind.lower() not in {"b", "h", "i", "l", "q"} or view.ndim not in {1, 2} or not view.nbytes:
        return clauses
    row = shape[1] if view.ndim == 2 else None
    if view.format != kind.lower():
        # It is unsigned, or has a byte order of its own.
        numbers = clauses.tolist()
        view = memoryview(array("q", chain.from_iterable(numbers) if row else numbers))
    return _Packed(view.tobytes(), view.itemsize, row)


def keep_off(output: Path | None, *inputs: object) -> None:
    """Refuse to write over an input."""
    if output is None or not os.path.exists(output):
        return
    paths = [own for own in inputs if isinstance(own, (str, os.PathLike)) and os.path.exists(own)]
    if any(os.path.samefile(output, path) for path in paths):
        raise UsageError(f"{os.fspath(output)} is an input, and is not written over")


def write(path: Path, content: bytes, *, replaces: bool = True) -> None:
    try:
        with open(path, "wb" if replaces else "xb") as file:
            file.write(content)
    except OSError as error:
        raise WriteError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def listed(items: Iterable[Any], what: str) -> list[Any]:
    """A string would be taken letter by letter."""
    if isinstance(items, str):
        raise TypeError(f"{what}: expected a list, and not one string")
    return list(items)
