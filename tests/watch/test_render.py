import io
from dataclasses import replace
from itertools import islice

import pytest
from rich.console import Console

from tests.watch.support import VERBS
from wugd.clients.readers import Corpus
from wugd.clients.render import print_grammar, tables
from wugd.clients.samples import SAMPLES
from wugd.learner import Learner, Word


def snapshot_of(words):
    learner = Learner()
    for word in words:
        learner.hear(word)
    return learner.grammar().as_dict()


def printed(snapshot, width=400, **options):
    console = Console(file=io.StringIO(), width=width, color_system=None)
    print_grammar(snapshot, console, **options)
    return console.file.getvalue()


@pytest.fixture(scope="module")
def turkish():
    return snapshot_of(replace(x, count=1) for x in islice(Corpus(SAMPLES["turkish"]), 150))


def test_a_learner_that_has_heard_nothing_prints():
    assert printed(snapshot_of([])).startswith("0 words heard, 0 types")


def test_every_listed_section_has_a_table(turkish):
    listed = {key for key, x in turkish.items() if isinstance(x, list) and x and isinstance(x[0], dict)}
    assert {"rules", "alternations", "conditioning", "two_level"} <= listed
    assert listed <= {table.key for table in tables(turkish)}
    text = printed(turkish)
    for key in ("rules", "islands", "alternations", "two_level"):
        assert all(item["text"] in text for item in turkish[key])
    assert "leɾ ~ lɑɾ" in text


def test_what_is_left_out_is_counted(turkish):
    left_out = len(turkish["rules"]) - 1 + turkish["omitted"]["rules"]
    assert f"… and {left_out} more" in printed(turkish, limit=1).partition("\nRules")[2].partition("\n\n")[0]


def test_a_narrow_terminal_cuts_nothing_off(turkish):
    text = printed(turkish, width=60)
    assert max(len(line.replace("\u0361", "")) for line in text.splitlines()) <= 60
    assert text.count("…") == printed(turkish).count("…")


def test_a_section_from_a_later_release_is_shown():
    assert "H spreads" in printed(snapshot_of(VERBS[:2]) | {"tone_rules": [{"text": "H spreads"}]})


def test_users_text_is_neither_markup_nor_an_escape():
    label = "[bold red]:smile:[/x]\x1b]0;title\x07\u202e\r"
    words = [
        Word(base + "\x1bc", base + label + ".", [label + "."], base=base) for base in ("ka", "pa", "ta")
    ]
    text = printed(snapshot_of(words) | {"learner": label, "changes": [label + "\n"]})
    assert text.count("[bold red]:smile:[/x]\\x1b]0;title\\x07\\u202e\\r") > 3
    assert not set(text) & set("\x1b\x07\u202e\r")
    assert "Symbols without features" in text
