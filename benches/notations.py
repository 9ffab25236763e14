"""Hold the readers of real grammars to the tools that own their notations.

    python3 benches/notations.py BINARY [FOLDER...]

It needs Bison with its examples, and the Python packages `lark` and `abnf`. Each grammar gets sample
inputs and changed ones. Grammars below the folders are only read, and asked if they are ambiguous.
"""

import importlib
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from xml.etree import ElementTree

import abnf
import lark

BISON_EXAMPLES = Path("/usr/share/doc/bison/examples")
SAMPLES = 25
BINARY = sys.argv[1]
Table = list[dict[str, list[tuple[str, str]]]]


def clausal(*arguments: object) -> subprocess.CompletedProcess[str]:
    command = [BINARY, "lang", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def changed(sample: Sequence[str], symbols: Sequence[str]) -> list[str]:
    place = random.randint(0, len(sample))
    new = random.choices(symbols, k=random.randint(0, 1))
    return [*sample[:place], *new, *sample[place + random.randint(0, 1) :]]


def disagreements(
    path: Path, texts: Iterable[str], judge: Callable[[str], bool], *options: str
) -> int:
    verdicts = {text: judge(text) for text in texts}
    wrong = [
        text
        for text, verdict in verdicts.items()
        if clausal("accepts", "-q", path, *options, "--", text).returncode != (not verdict)
    ]
    accepted = sum(verdicts.values())
    print(f"{path.name} {' '.join(options)}: {len(verdicts)} inputs, {accepted} accepted, {wrong=}")
    return len(wrong)


class Bison:
    """The tables that Bison makes of a grammar. Where it leaves a conflict, both ways are tried."""

    def __init__(self, path: Path, scratch: Path) -> None:
        report = scratch / "report.xml"
        command = ["bison", f"--xml={report}", "-o", str(scratch / "parser"), str(path)]
        subprocess.run(command, capture_output=True, check=False)
        root = ElementTree.parse(report).getroot()
        report.unlink()
        self.rules = [
            (rule.findtext("lhs", ""), [symbol.text or "" for symbol in rule.iter("symbol")])
            for rule in root.iterfind("grammar/rules/rule")
        ]
        self.end = self.rules[0][1][-1]
        self.table: Table = []
        for state in root.iterfind("automaton/state"):
            self.table.append({})
            for action in state.iterfind("actions/*/*"):
                target = action.get("state") or action.get("rule") or ""
                self.table[-1].setdefault(action.attrib["symbol"], []).append((action.tag, target))

    def sample(self) -> list[str]:
        variables = {left for left, _ in self.rules}
        while True:
            tokens: list[str] = []
            pending = [self.rules[0][1][0]]
            while pending and len(tokens) + len(pending) < 30:
                symbol = pending.pop()
                if symbol in variables:
                    pending += random.choice([r for left, r in self.rules if left == symbol])[::-1]
                elif symbol != self.end:
                    tokens.append(symbol)
            if not pending and len(tokens) >= random.randint(0, 12):
                return tokens

    def accepts(self, tokens: Sequence[str]) -> bool:
        pending: list[tuple[list[int], int]] = [([0], 0)]
        while pending:
            stack, read = pending.pop()
            if read > len(tokens):
                return True
            actions = self.table[stack[-1]]
            for kind, target in actions.get([*tokens, self.end][read], actions.get("$default", [])):
                if kind == "transition":
                    pending.append(([*stack, int(target)], read + 1))
                elif kind == "reduction":
                    left, right = self.rules[int(target)]
                    kept = stack[: len(stack) - len(right)]
                    pending.append(([*kept, int(self.table[kept[-1]][left][0][1])], read))
        return False


def check_bison(path: Path, scratch: Path) -> int:
    bison = Bison(path, scratch)
    samples = [bison.sample() for _ in range(SAMPLES)]
    symbols = sorted({token for sample in samples for token in sample})
    samples += [changed(sample, symbols) for sample in samples * 2]

    def typed(token: str) -> str:
        return token[1:-1].replace("\\n", "\n") if token[0] in "'\"" else token

    texts = {" ".join(map(typed, sample)): sample for sample in samples}
    return disagreements(path, texts, lambda text: bison.accepts(texts[text]))


def with_changes(samples: Sequence[str]) -> list[str]:
    symbols = "".join(samples)
    return [*samples, *("".join(changed(random.choice(samples), symbols)) for _ in range(90))]


def check_lark(name: str, start: str, samples: Sequence[str]) -> int:
    path = Path(lark.__file__).with_name("grammars") / name
    parser = lark.Lark(path.read_text(), start=start)

    def judge(text: str) -> bool:
        try:
            parser.parse(text)
        except lark.LarkError:
            return False
        return True

    return disagreements(path, with_changes(samples), judge, "--start", start)


def check_abnf(name: str, start: str, samples: Sequence[str], scratch: Path) -> int:
    rules = importlib.import_module(f"abnf.grammars.{name}").Rule
    path = scratch / f"{name}.abnf"
    path.write_text(rules.grammar if isinstance(rules.grammar, str) else "\n".join(rules.grammar))

    def judge(text: str) -> bool:
        try:
            rules(start).parse_all(text)
        except abnf.ParseError:
            return False
        return True

    return disagreements(path, with_changes(samples), judge, "--start", start)


def survey(paths: Iterable[Path]) -> None:
    for path in paths:
        start = time.monotonic()
        reply = json.loads(clausal("ambiguous", path, "--json", "--time-limit", 10).stdout)
        answer = reply.get("answer") or f"REFUSED {reply['error']}"
        print(f"{path}: {answer}, {time.monotonic() - start:.1f} s")


def main() -> int:
    random.seed(0)
    uris = ["https://u:p@example.org:80/a/b?q=1#f", "ldap://[2001:db8::7]/c=GB", "urn:x:%41"]
    dates = ["Mon, 21 Dec 2026 09:55:06 -0600", "1 Jan 27 10:00 (a (nested) note) GMT"]
    rules = ['?a.2: "x"i b+ -> c\n | [D ~ 2..3]\nD: /a\\/b/i\n', "%import common.WS\n%ignore WS\n"]
    python = ["f(x, *y)[1:2] if not a else 0x1F + 1.5e3j", "[x for x in 'a' r\"b\" if x < 010]"]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        wrong = sum(check_bison(path, scratch) for path in sorted(BISON_EXAMPLES.rglob("*.y*")))
        wrong += check_abnf("rfc3986", "URI", uris, scratch)
        wrong += check_abnf("rfc5322", "date-time", dates, scratch)
    wrong += check_lark("lark.lark", "start", rules)
    wrong += check_lark("python.lark", "eval_input", python)
    for folder in sys.argv[2:]:
        suffixes = {".y", ".yy", ".g4", ".lark", ".abnf", ".ebnf"}
        survey(path for path in sorted(Path(folder).rglob("*")) if path.suffix in suffixes)
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
