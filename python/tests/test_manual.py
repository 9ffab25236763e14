"""The examples in the docstrings, and the `pycon` blocks of the manual."""

import doctest
import importlib
import pkgutil
import re

import clausal
import pytest
from conftest import ROOT

BLOCK = re.compile(r"```pycon\n(.*?)```", re.DOTALL)
PAGES = [
    path
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if BLOCK.search(path.read_text("utf-8"))
]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_a_page_prints_what_it_shows(path):
    text = "\n".join(BLOCK.findall(path.read_text("utf-8")))
    test = doctest.DocTestParser().get_doctest(text, {}, path.name, str(path), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 < tried


def test_the_docstrings_print_what_they_show():
    names = ["clausal", *(own.name for own in pkgutil.walk_packages(clausal.__path__, "clausal."))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(own.failed for own in results) == 0 and sum(own.attempted for own in results) > 25
    assert PAGES
