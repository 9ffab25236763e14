"""`clausal tm`: bounded runs of Turing machines, and of those with counters, stacks and queues."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal

from ._call import Checked, call, pack
from ._languages import Operand, operand
from .errors import UsageError
from .results import Finding, Readers, Word

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(Checked, total=False):
    """The options of `clausal tm`."""

    steps: int | None
    """The most steps that a run may take."""
    max_states: int
    trace: bool
    """Give every configuration of the run."""
    draw: bool
    """Give its space-time picture as `svg`, which a notebook shows."""


class Run(Finding):
    """The witness is the input, and the other fields are of the run's end."""

    _readers: ClassVar[Readers] = {
        "witness": Word,
        "history": Word,
        "tapes": lambda tapes: [Word(tape) for tape in tapes],
    }
    witness: Word | None
    result: Literal["accept", "reject", "loop", "running"] | None
    steps: int | None
    state: str | None
    tapes: list[Word] | None
    history: Word | None
    svg: str | None

    def _repr_svg_(self) -> str | None:
        return self.svg


def run(
    machine: Operand,
    word: str = "",
    *,
    engine: Literal["auto", "sat", "explicit"] = "auto",
    universal: bool = False,
    history: bool = False,
    **options: Unpack[Options],
) -> Run:
    """Does it accept the word (or, with no accepting state, halt) within the steps?"""
    arguments = {"word": word, "engine": engine, "universal": universal, "history": history}
    return call(Run, "tm run", pack(Options, options, machine=operand(machine), **arguments))


def find(
    machine: Operand,
    *,
    bound: int = 12,
    from_: Operand | None = None,
    alphabet: str | None = None,
    reaches: str | None = None,
    leaves: str | None = None,
    exceeds: int | None = None,
    **options: Unpack[Options],
) -> Run:
    """Is some input of up to `bound` symbols accepted within the steps?

    It is a word of `from_`, or over `alphabet`. Ask instead for a run that `reaches` a state,
    `leaves` a word on its first tape, or on any input `exceeds` so many steps.
    """
    for group in (reaches, leaves, exceeds), (from_, alphabet), (from_, exceeds):
        if sum(own is not None for own in group) > 1:
            raise UsageError("give one of reaches, leaves and exceeds, and from_ without alphabet")
    arguments = pack(
        Options,
        options,
        machine=operand(machine),
        bound=bound,
        from_=None if from_ is None else operand(from_),
        alphabet=alphabet,
        reaches=reaches,
        leaves=leaves,
        exceeds=exceeds,
    )
    return call(Run, "tm find", arguments)
