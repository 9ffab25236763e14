"""`clausal schedule`: timetables, and the rules that clash.

A problem is a file, a folder of CSV files, or a dictionary with the keys of the TOML format.

>>> week = {"days": ["Mon", "Tue"], "periods": 1, "group": [{"name": "7a"}]}
>>> plan = solve({**week, "lesson": [{"subject": "Art", "groups": ["7a"], "count": 2}]})
>>> plan.status, [meeting["day"] for meeting in plan.timetable]
('optimal', ['Mon', 'Tue'])
"""

from __future__ import annotations

import datetime
import html
import json
import numbers
import os
import pathlib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._call import Options, pack
from ._operands import File, Path, Text, keep_off, listed, write
from .errors import LimitError, UsageError, WriteError
from .results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

Problem = File | Mapping[str, Any]
By = Literal["group", "teacher", "room", "all"]
DEFAULT_SECONDS = 60


class Plan(Result):
    """What came of a problem. It prints as grids, and a notebook shows them.

    It is true if there is a timetable, and raises `LimitError` in an `if` if that is unknown.
    """

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    cost: int | None
    lower_bound: int | None
    timetable: list[dict[str, Any]]
    """The meetings, each with `lesson`, `day`, `period`, `length`, `room`, `teachers`, `groups`."""
    conflict: list[dict[str, Any]]
    """If there is no timetable: the facts and rules that clash, each with its `text` and place."""
    summary: str
    moves: int | None
    moved: list[dict[str, Any]] | None
    rules: list[dict[str, Any]] | None

    def __init__(self, arguments: str, *inputs: object) -> None:
        self._plan: _native.Plan | None = _native.Plan(arguments)
        self._inputs = inputs
        super().__init__(json.loads(self._render("plan.json")), {})

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the fields, but can no longer be written in other formats."""
        return {**self.__dict__, "_plan": None}

    def _render(self, name: str, by: By | None = None, only: Iterable[str] = ()) -> bytes:
        names = listed(only, "only")
        if by and names:
            raise UsageError("give either by or only")
        if self._plan is None:
            raise UsageError("a copy of a plan cannot be written; pass it to schedule.check first")
        return self._plan.render(name, pack(Options, {}, by=by, only=names))

    def save(self, path: Path, *, by: By | None = None, only: Iterable[str] = ()) -> None:
        """Write the timetable as .html, .xlsx, .csv, .ics, .json, .fet, .sol or .txt."""
        if self.cost is None:
            raise UsageError(f"there is no timetable to write: {self.summary.splitlines()[0]}")
        keep_off(path, *self._inputs)
        write(path, self._render(os.fspath(path), by, only))

    def to_text(self, *, by: By | None = None, only: Iterable[str] = ()) -> str:
        """The grids `by` group, teacher or room, or `only` those of these names."""
        return self._render("plan.txt", by, only).decode()

    def to_html(self, *, by: By | None = None, only: Iterable[str] = ()) -> str:
        """The same as a page."""
        return self._render("plan.html", by, only).decode()

    def _repr_html_(self) -> str:
        # The page has styles of its own, which a frame keeps out of the notebook.
        style = "width: 100%; height: 36em; border: 0; resize: vertical"
        return f'<iframe style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'

    def __str__(self) -> str:
        return self.to_text() if self._plan else self.summary

    def __bool__(self) -> bool:
        if self.status == "unknown":
            raise LimitError(self.summary.splitlines()[0])
        return self.status != "infeasible"


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml(key)} = {_toml(own)}" for key, own in value.items() if own is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, (str, datetime.date)):
        return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, numbers.Real):
        return str(value).lower()
    if isinstance(value, Iterable):
        items = sorted(value) if isinstance(value, (set, frozenset)) else list(value)
        # A table has a line to itself, so that a message can show it.
        gap = "\n" if any(isinstance(item, Mapping) for item in items) else ""
        return "[" + gap + ("," + (gap or " ")).join(map(_toml, items)) + "]"
    raise TypeError(f"a problem cannot have a value of the type {type(value).__name__}")


def _file(problem: Problem) -> File:
    if not isinstance(problem, Mapping):
        return problem
    fields = {"version": 1, **problem}.items()
    lines = (f"{_toml(key)} = {_toml(value)}\n" for key, value in fields if value is not None)
    return Text("".join(lines), "<problem>")


def _timetable(timetable: File | Plan) -> File:
    if isinstance(timetable, Plan):
        return Text(json.dumps(timetable.to_dict(), indent=1), "<plan>")
    return timetable


def _inputs(problem: Problem) -> list[object]:
    if isinstance(problem, (str, os.PathLike)) and os.path.isdir(problem):
        tables = {"week", "teachers", "groups", "rooms", "lessons", "rules"}
        return [path for path in pathlib.Path(problem).iterdir() if path.stem.lower() in tables]
    return [problem]


def solve(
    problem: Problem,
    *,
    from_: File | Plan | None = None,
    first: bool = False,
    term: str | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Make a timetable, or name the rules that clash.

    The search ends when the timetable is proved optimal, at `time_limit` (60 s by default), or with
    `first` at any timetable. It moves as few meetings of `from_` as it can. `term` has the dates
    for a calendar, as `"2027-01-11..2027-03-26"`.
    """
    options.setdefault("time_limit", DEFAULT_SECONDS)
    old = None if from_ is None else _timetable(from_)
    arguments = pack(Options, options, problem=_file(problem), from_=old, first=first, term=term)
    return Plan(arguments, *_inputs(problem))


def check(problem: Problem, timetable: File | Plan, *, term: str | None = None) -> Plan:
    """Score a timetable rule by rule."""
    arguments = pack(Options, {}, problem=_file(problem), check=_timetable(timetable), term=term)
    return Plan(arguments, *_inputs(problem))


def _create(path: Path, problem: File | None) -> None:
    tables = _native.tables(pack(Options, {}, path=path, problem=problem))
    for file, _ in tables:
        if os.path.lexists(file):
            raise WriteError(f"{os.fspath(file)} is already there")
    for file, content in tables:
        pathlib.Path(file).parent.mkdir(parents=True, exist_ok=True)
        write(file, content, replaces=False)


def init(path: Path) -> None:
    """Write a template: .toml, .xlsx, or else a folder of CSV files."""
    _create(path, None)


def convert(problem: Problem, path: Path) -> None:
    """Write the problem as a workbook, or as a folder of CSV files."""
    _create(path, _file(problem))
