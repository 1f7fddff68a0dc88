"""The examples in the manual and in docstrings run, and the manual's links lead somewhere."""

import doctest
import importlib
import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.test_layers import LAYERS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("python"))
def test_programs_run(page):
    names = {"__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), names)
    assert len(names) > 2


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_sessions_print_what_they_show(page):
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_they_show(page):
    """Each line shown must be in the output, in order; `…` stands for anything."""
    Path("clients").symlink_to(ROOT / "clients")
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        done = subprocess.run(
            command, shell=True, capture_output=True, encoding="utf-8", env=os.environ | {"COLUMNS": "110"}
        )
        assert done.returncode == 0, done.stderr
        pieces = [" ".join(piece.split()) for line in shown for piece in line.split("…")]
        assert re.search(".*".join(map(re.escape, pieces)), " ".join(done.stdout.split())), done.stdout


@pytest.mark.parametrize(
    "path",
    [
        p
        for layer in LAYERS
        for p in sorted((ROOT / layer).rglob("*.py"))
        if "    >>> " in p.read_text("utf-8")
    ],
    ids=lambda path: str(path.relative_to(ROOT)),
)
def test_docstrings(path):
    name = ".".join(("wugd", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")
    result = doctest.testmod(importlib.import_module(name))
    assert result.attempted
    assert not result.failed


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
