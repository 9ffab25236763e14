"""The options that commands share, and the call of a command."""

from __future__ import annotations

import json
import operator
import os
from collections.abc import Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, TypedDict, TypeVar

from . import _native
from ._operands import Text
from .results import Result

R = TypeVar("R", bound=Result)


class Options(TypedDict, total=False):
    """The options of every command."""

    time_limit: float | None
    """Give up after so many seconds."""
    memory_limit: int | None
    """Give up when the whole process holds more megabytes than this."""
    seed: int
    """On one thread, the same seed repeats a run exactly."""
    threads: int


class Checked(Options, total=False):
    """The options of a question."""

    verify: bool
    """Have the proof checker confirm each refutation that the answer rests on."""


def _plain(value: Any) -> object:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Text):
        return {"name": value.name, "text": value.text}
    if isinstance(value, (Iterator, AbstractSet, range, tuple)):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__index__"):
        return operator.index(value)
    raise TypeError(f"an argument cannot be of the type {type(value).__name__}")


def pack(allowed: Any, options: Mapping[str, object], **arguments: object) -> str:
    """The arguments of a call as JSON. `allowed` is the class of its options."""
    for name in options.keys() - allowed.__optional_keys__:
        known = ", ".join(sorted(allowed.__optional_keys__ | arguments.keys()))
        raise TypeError(f"unexpected keyword argument '{name}'; there are: {known}")
    return json.dumps({**options, **arguments}, default=_plain, allow_nan=False)


def call(kind: type[R], command: str, arguments: str, formula: object = None) -> R:
    fields, extras = _native.run(command, arguments, formula)
    return kind(json.loads(fields), json.loads(extras))
