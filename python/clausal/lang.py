"""`clausal lang`: automata, regexes and grammars.

A language is a file; a pattern after `re:`, `js:`, `py:` or `tb:`; a `Language`, as `automaton`
makes; or the result of `convert` or `op`. A word is a string, or a list of symbols.

>>> print(equiv("re:(ab)*a", "re:a(ba)+").witness)
a
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from ._call import Checked, R, call, pack
from ._languages import (
    Conversion,
    Grades,
    Language,
    Operand,
    Picture,
    Smallest,
    WordFinding,
    Words,
    automaton,
    operand,
)
from ._operands import File, Path
from .errors import UsageError
from .results import Counts, Finding, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

# fmt: off
__all__ = [
    "Language", "accepts", "ambiguous", "automaton", "bisimilar", "check", "convert", "count_words",
    "draw", "empty", "equiv", "finite", "grade", "info", "learn", "lengths", "min_nfa", "op",
    "parikh", "pcp", "reset", "run", "subset", "universal", "words",
]
Form = Literal[
    "same", "nfa", "no-empty", "trim", "quotient", "dfa", "min-dfa", "regex", "textbook", "grammar",
    "no-unit", "chomsky", "greibach", "no-left-recursion", "left-factored", "layered", "pda",
    "final-state", "empty-stack", "mealy", "moore", "tm", "one-tape", "one-way-tape", "code",
]
Operation = Literal[
    "union", "intersection", "complement", "difference", "concat", "star", "reverse", "shuffle",
    "left-quotient", "right-quotient", "image", "preimage", "substitute", "hamming", "part",
    "cycle", "subwords", "superwords", "invalid-histories",
]
# fmt: on
Format = Literal["text", "json", "mata", "jff", "timbuk"]
Spelling = str | Sequence[str]


class Options(Checked, total=False):
    """The options of `clausal lang`, which its `--help` explains."""

    alphabet: str | None
    bound: int | None
    engine: Literal["auto", "sat", "explicit"]
    ascii: bool
    search: bool
    notation: Literal["plain", "ebnf", "w3c", "abnf", "yacc", "antlr", "lark"] | None
    terminals: Literal["tokens", "characters"] | None
    start: str | None
    split_commas: bool
    accept_by: Literal["final", "empty-stack", "halting"] | None
    steps: int
    max_states: int


def _run(kind: type[R], command: str, options: Options, **arguments: object) -> R:
    return call(kind, f"lang {command}", pack(Options, options, **arguments))


def _ask(command: str, language: Operand, options: Options, **arguments: object) -> WordFinding:
    return _run(WordFinding, command, options, language=operand(language), **arguments)


def _compare(command: str, all: Iterable[Operand], options: Options, **more: object) -> WordFinding:
    return _run(WordFinding, command, options, languages=map(operand, all), **more)


def accepts(
    language: Operand,
    word: Spelling,
    *,
    explain: bool = False,
    trace: bool = False,
    parser: Literal["cyk", "ll1", "precedence"] | None = None,
    **options: Unpack[Options],
) -> WordFinding:
    """Is the word in the language? With `explain`, a grammar gives its tree and derivation."""
    arguments = {"word": word, "explain": explain, "trace": trace, "parser": parser}
    return _ask("accepts", language, options, **arguments)


def run(machine: Operand, word: Spelling, **options: Unpack[Options]) -> WordFinding:
    """What does a Mealy or Moore machine write for the word? See `output`."""
    return _ask("run", machine, options, word=word)


def empty(
    *languages: Operand, counts: str | None = None, **options: Unpack[Options]
) -> WordFinding:
    """Is their intersection empty? `counts` keeps only words with such counts, as `"a = 2 * b"`."""
    return _compare("empty", languages, options, counts=counts)


def subset(*languages: Operand, **options: Unpack[Options]) -> WordFinding:
    """Is the intersection of all but the last inside the last?"""
    return _compare("subset", languages, options)


def equiv(left: Operand, right: Operand, **options: Unpack[Options]) -> WordFinding:
    """Have the two the same words? If not, the witness is a shortest that only one has."""
    return _compare("equiv", [left, right], options)


def universal(language: Operand, **options: Unpack[Options]) -> WordFinding:
    """Has it every word over the alphabet?"""
    return _compare("universal", [language], options)


def finite(language: Operand, **options: Unpack[Options]) -> WordFinding:
    """Has it finitely many words? If not, `pump` has the parts of one to pump."""
    return _ask("finite", language, options)


def ambiguous(grammar: Operand, **options: Unpack[Options]) -> WordFinding:
    """Has some word two parse trees? If so, they are in `trees`."""
    return _ask("ambiguous", grammar, options)


def reset(language: Operand, **options: Unpack[Options]) -> WordFinding:
    """Does some word take all states of a complete DFA to one?"""
    return _ask("reset", language, options)


def pcp(tiles: Iterable[tuple[Spelling, Spelling]], **options: Unpack[Options]) -> WordFinding:
    """Does some row of the tiles read the same above and below (Post's problem)?"""
    return _run(WordFinding, "pcp", options, tiles=list(tiles))


def bisimilar(left: Operand, right: Operand, **options: Unpack[Options]) -> Finding:
    """Are the two automata bisimilar?"""
    return _run(Finding, "bisimilar", options, left=operand(left), right=operand(right))


def check(certificate: File, *languages: Operand, **options: Unpack[Options]) -> Finding:
    """Does the certificate prove its answer for these languages?"""
    return _compare("check", languages, options, certificate=certificate)


def grade(
    reference: Operand, *submissions: Path, time_each: float = 10, **options: Unpack[Options]
) -> Grades:
    """Compare files, patterns or folders with a reference.

    If that is an assignment, `NAME.toml`, there is one folder, with a subfolder for each student.
    """
    source = operand(reference)
    arguments = {"reference": source, "time_each": time_each}
    if not isinstance(source, (str, os.PathLike)) or not str(source).lower().endswith(".toml"):
        return _run(Grades, "grade", options, submissions=submissions, **arguments)
    if len(submissions) != 1:
        raise UsageError("an assignment takes one folder, with a subfolder for each student")
    return _run(Grades, "grade-class", options, folder=submissions[0], **arguments)


def info(
    language: Operand,
    *,
    table: bool = False,
    pump: Spelling | None = None,
    **options: Unpack[Options],
) -> Result:
    """Describe an automaton or grammar. The fields depend on its `kind`."""
    return _run(Result, "info", options, language=operand(language), table=table, pump=pump)


def lengths(language: Operand, **options: Unpack[Options]) -> Result:
    """The lengths of its words, as `info --lengths` gives them."""
    return _run(Result, "lengths", options, language=operand(language))


def parikh(language: Operand, **options: Unpack[Options]) -> Result:
    """How often each symbol occurs in its words, as `info --parikh` gives it."""
    return _run(Result, "parikh", options, language=operand(language))


def words(language: Operand, *, limit: int | None = None, **options: Unpack[Options]) -> Words:
    """List the words, the shortest first: 20, or `limit`, or all up to `bound`."""
    return _run(Words, "words", options, language=operand(language), limit=limit)


def count_words(language: Operand, **options: Unpack[Options]) -> Counts:
    """Count the words of each length up to `bound`, as `words --count` does."""
    return _run(Counts, "count-words", options, language=operand(language))


def draw(
    language: Operand,
    word: Spelling | None = None,
    *,
    format: Literal["svg", "dot"] = "svg",
    dead_state: bool = False,
    **options: Unpack[Options],
) -> Picture:
    """Draw an automaton with its run on the word, or a grammar's tree of the word."""
    arguments = {"word": word, "format": format, "dead_state": dead_state}
    return _run(Picture, "draw", options, language=operand(language), **arguments)


def convert(
    language: Operand,
    to: Form = "same",
    *,
    format: Format = "text",
    trace: bool = False,
    **options: Unpack[Options],
) -> Conversion:
    """Turn a language into another form, or write it in another format."""
    arguments = {"to": to, "format": format, "trace": trace}
    return _run(Conversion, "convert", options, language=operand(language), **arguments)


def op(
    name: Operation,
    *languages: Operand,
    to: Form = "trim",
    format: Format = "text",
    mapping: Mapping[str, Spelling | Operand] | None = None,
    distance: int | None = None,
    part: tuple[int, int] | None = None,
    word: Spelling | None = None,
    **options: Unpack[Options],
) -> Conversion:
    """Combine languages into a new automaton or grammar.

    `image` and `preimage` take a `mapping` from symbols to words, and `substitute` one to
    languages. `hamming` takes a `distance`, `part` a `part` such as `(1, 2)` for first halves, and
    `invalid-histories` a `word`.
    """
    pairs = [
        (symbol, operand(value) if isinstance(value, Conversion) else value)
        for symbol, value in (mapping or {}).items()
    ]
    given = {"mapping": pairs or None, "distance": distance, "part": part, "word": word}
    for extra, value in given.items():
        if value is not None and name not in _TAKERS[extra]:
            raise UsageError(f"`{name}` takes no {extra}")
    arguments = {**given, "name": name, "to": to, "format": format}
    return _run(Conversion, "op", options, languages=map(operand, languages), **arguments)


_TAKERS = {
    "mapping": {"image", "preimage", "substitute"},
    "distance": {"hamming"},
    "part": {"part"},
    "word": {"invalid-histories"},
}


def learn(sample: File, *, format: Format = "text", **options: Unpack[Options]) -> Smallest:
    """Find a smallest DFA for the labelled words of an Abbadingo file."""
    return _run(Smallest, "learn", options, sample=sample, format=format)


def min_nfa(
    language: Operand,
    *,
    one_start: bool = False,
    format: Format = "text",
    **options: Unpack[Options],
) -> Smallest:
    """Find a smallest NFA."""
    arguments = {"one_start": one_start, "format": format}
    return _run(Smallest, "min-nfa", options, language=operand(language), **arguments)
