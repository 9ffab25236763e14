"""What Clausal raises, and what it warns of."""

from __future__ import annotations

import inspect
import warnings


class Error(Exception):
    """The base of all of Clausal's exceptions."""


class _Located(Exception):
    """A message about a place in an input. It prints with the line, and the place marked."""

    def __init__(
        self, message: str, file: str, line: int | None, column: int | None, shown: str
    ) -> None:
        super().__init__(message, file, line, column, shown)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self._shown = shown

    def __str__(self) -> str:
        return self._shown.removeprefix("error: ").removeprefix("warning: ")


class InputError(_Located, Error, ValueError):
    """An input cannot be read. It has `message`, `file`, and from 1 on `line` and `column`."""


class InputWarning(_Located, UserWarning):
    """An input was read, but something was assumed. It has the fields of `InputError`."""


class UsageError(Error, ValueError):
    """An argument is out of range, or does not suit the others."""


class LimitError(Error):
    """A limit came first, where the result cannot say so; or an unknown answer was used in `if`."""


class WriteError(Error, OSError):
    """A file cannot be written."""


class InternalError(Error):
    """A fault of Clausal's, caught before it became a wrong answer. Please report it."""


def _warn(message: str, file: str, line: int | None, column: int | None, shown: str) -> None:
    """Warn in the name of the nearest caller outside the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(InputWarning(message, file, line, column, shown), stacklevel=level)
