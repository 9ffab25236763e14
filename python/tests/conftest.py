import itertools
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMMAND = str(Path(sys.executable).parent / "clausal")


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with a copy of the samples."""
    for folder in "examples", "cnf-samples":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False)


def printed_json(*arguments):
    return json.loads(command(*arguments, "--json").stdout)


def random_clauses(random, variables, count):
    def literal():
        return random.choice([-1, 1]) * random.randint(1, variables)

    return [[literal() for _ in range(random.randint(1, 3))] for _ in range(count)]


def models(clauses, variables):
    """By brute force."""
    rows = itertools.product(*([-var, var] for var in range(1, variables + 1)))
    return [list(row) for row in rows if all(set(clause) & set(row) for clause in clauses)]


def hard_clauses(random):
    """Random 3-SAT above the threshold, and far too large to decide."""
    return [
        [random.choice([-1, 1]) * var for var in random.sample(range(1, 1501), 3)]
        for _ in range(6750)
    ]
