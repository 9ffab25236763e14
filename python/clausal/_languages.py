"""Languages as objects, and the results about them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any, ClassVar

from ._call import Options, call, pack
from ._operands import File, Path, Text, write
from .errors import Error, InputWarning, UsageError
from .results import Finding, Readers, Result, Tally, Word

State = str | int
Targets = State | Sequence[State] | AbstractSet[State]
Transitions = (
    Iterable[tuple[State, Any, State]]
    | Mapping[tuple[State, Any], Targets]
    | Mapping[State, Mapping[Any, Targets]]
    | Mapping[str, Any]
)


class Picture(Result):
    """It has `svg` or `dot`. The first shows in a notebook."""

    svg: str | None
    dot: str | None

    def _repr_svg_(self) -> str | None:
        return self.svg

    def save(self, path: Path) -> None:
        write(path, (self.svg or self.dot or "").encode())


class Language(Text):
    """An automaton, a grammar or a machine, as the text of its file. A notebook draws it."""

    def _repr_svg_(self) -> str | None:
        try:
            arguments = pack(Options, {"time_limit": 5}, language=self)
            return call(Picture, "lang draw", arguments).svg
        except (Error, InputWarning):
            # There is no picture of a grammar, or of a huge automaton; the text is shown.
            return None

    def save(self, path: Path) -> None:
        write(path, self.text.encode())


class Conversion(Result):
    """A language in the form that was asked for. It may be passed on as an operand."""

    states: int | None
    regex: str | None
    automaton: str | None
    """The text of an automaton, a machine or a grammar."""
    language: str | None
    """A pattern or a machine's bits, after its prefix."""
    trace: list[Any] | None
    explanation: str | None

    def _written(self) -> Language:
        text = self.automaton or self.language
        if text is None:
            raise UsageError("this result has no language, since a limit came first")
        return Language(text, "<result>")

    def _repr_svg_(self) -> str | None:
        return self._written()._repr_svg_() if self.automaton or self.language else None

    def save(self, path: Path) -> None:
        self._written().save(path)

    def __str__(self) -> str:
        return self._written().text


class Smallest(Finding, Conversion):
    """If the answer is yes, it is the automaton too."""


class WordFinding(Finding):
    """A finding whose witness is a word, or of tree automata a term."""

    _readers: ClassVar[Readers] = {
        "witness": Word,
        "output": Word,
        "pump": lambda parts: [Word(part) for part in parts],
    }
    witness: Word | None
    accepted_by: list[bool] | None
    """Which of the operands have the witness."""
    shortest: bool | None
    certificate: str | None
    """The text of the proof of a yes about regular languages, for `check`."""
    pump: list[Word] | None
    output: Word | None


class Words(Tally):
    _readers: ClassVar[Readers] = {
        **Tally._readers,
        "words": lambda words: [Word(word) for word in words],
    }
    words: list[Word]
    more: bool


class Grades(Finding):
    """Yes if all are right. An assignment has `students` and `feedback`, and else it has `marks`."""

    _readers: ClassVar[Readers] = {"feedback": dict}
    marks: list[dict[str, Any]] | None
    students: list[dict[str, Any]] | None
    csv: str | None
    feedback: dict[str, str] | None
    """A page of HTML for each student."""


Operand = File | Conversion


def operand(language: Operand) -> File:
    return language._written() if isinstance(language, Conversion) else language


def _states(states: Targets) -> list[str]:
    if isinstance(states, (str, int)):
        return [str(states)]
    return sorted(map(str, states)) if isinstance(states, AbstractSet) else list(map(str, states))


def _moves(transitions: Any) -> Iterable[tuple[object, object, Any]]:
    if not isinstance(transitions, Mapping):
        yield from transitions
        return
    for key, value in transitions.items():
        if isinstance(value, Mapping):
            yield from ((key, symbol, targets) for symbol, targets in value.items())
        elif isinstance(key, tuple) and len(key) == 2:
            yield key[0], key[1], value
        else:
            raise TypeError(f"transitions: expected a state and a symbol as the key, not {key!r}")


def automaton(
    transitions: Transitions,
    *,
    start: Targets,
    accept: Targets,
    alphabet: Iterable[Any] | None = None,
) -> Language:
    """Make a finite automaton from plain data.

    The transitions are triples `(state, symbol, target)`, a dictionary `{(state, symbol): target}`,
    or one of dictionaries `{state: {symbol: target}}`. A list or set is a choice of states, and the
    symbol `""` or `None` is an empty-word move. States and symbols are named by their `str`.

    >>> from clausal import lang
    >>> even = automaton({0: {"a": 1}, 1: {"a": 0}}, start=0, accept=0)
    >>> lang.equiv(even, "re:(aa)*").answer
    'yes'
    """
    fields: dict[str, object] = {"kind": "nfa", "version": 1}
    if alphabet is not None:
        fields["alphabet"] = list(map(str, alphabet))
    fields |= {"start": _states(start), "accept": _states(accept)}
    moves = (
        [str(state), "" if symbol is None else str(symbol), target]
        for state, symbol, targets in _moves(transitions)
        for target in _states(targets)
    )
    # A move has a line to itself, so that a message can show it.
    lines = ",\n".join(json.dumps(move, ensure_ascii=False) for move in moves)
    head = json.dumps(fields, ensure_ascii=False).removesuffix("}")
    language = Language(f'{head},\n"transitions": [\n{lines}\n]}}\n', "<automaton>")
    call(Result, "lang read", pack(Options, {}, language=language))
    return language
