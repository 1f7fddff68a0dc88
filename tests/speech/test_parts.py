from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wugd.learner.inventory import Inventory
from wugd.learner.speech.alignment import Aligner
from wugd.learner.speech.change import apply, changes, undo
from wugd.learner.speech.habits import milestone
from wugd.learner.speech.proportion import solve
from wugd.learner.speech.regression import Regression, relevance
from wugd.learner.speech.sounds import Sounds, unexpected

INVENTORY = Inventory()
INVENTORY.learn("ptkbdgaeiou")
SOUNDS = Sounds(INVENTORY, frozenset())
ALIGNER = Aligner(SOUNDS)


@given(st.text("ptkai ", min_size=1, max_size=9), st.text("ptkai ", min_size=1, max_size=12))
def test_every_statement_of_a_change_gives_its_form_and_can_be_undone(source, target):
    found = changes(source, target, ALIGNER)
    assert found
    for change in found:
        assert apply(change, source, SOUNDS) == target
        assert source in undo(change, target, SOUNDS)


@given(*[st.text("tka", min_size=1, max_size=4)] * 3)
def test_undoing_finds_what_trying_every_source_finds(source, target, other):
    every = ["".join(x) for size in range(1, 6) for x in product("tka", repeat=size)]
    for change in changes(source, target, ALIGNER):
        if form := apply(change, other, SOUNDS):
            found = {x for x in undo(change, form, SOUNDS) if len(x) < 6}
            assert found == {x for x in every if apply(change, x, SOUNDS) == form}


def test_a_loose_change_moves_another_segment_by_the_same_features():
    change = changes("tabi", "tap", ALIGNER)[0]
    assert apply(change, "kodi", SOUNDS) is None
    assert apply(change, "kodi", SOUNDS, loosely=True) == "kot"


@pytest.mark.parametrize(
    ("a", "b", "c", "wanted"),
    [
        ("geldim", "geldin", "gelmedim", ["gelmedin"]),
        ("tikab", "nikab", "tikabu", ["nikabu"]),
        ("kat", "katek", "katpo", ["katekpo", "katpoek"]),
        ("kat", "kat", "kata", ["kata"]),
    ],
)
def test_a_proportion_is_solved(a, b, c, wanted):
    assert [form for form, _ in solve(a, b, c, ALIGNER)] == wanted


@pytest.mark.parametrize("size", [20, 70])
def test_votes_are_those_of_the_plain_regression_on_the_examples_that_are_left(size):
    chance = np.random.default_rng(0)
    traits, case = chance.integers(0, 3, (size, 9)), chance.integers(0, 3, 9)
    kinds = (traits[:, 0] == 1).astype(int).tolist()
    weights = relevance(traits, kinds)
    assert weights.argmax() == 0

    def kernel(a, b):
        return np.expm1(sum(w for w, x, y in zip(weights, a, b, strict=True) if x == y)) / np.expm1(1) + 0.05

    left = traits[2:]
    matrix = np.array([[kernel(a, b) for b in left] for a in left]) + 0.3 * np.eye(len(left))
    plain = np.linalg.solve(matrix, [kernel(case, b) for b in left])
    regression = Regression(traits, kinds, steep=1.0, noise=0.3)
    assert regression.votes(regression.likeness(case), [0, 1]) == pytest.approx([0, 0, *plain], abs=2e-3)


def test_a_letter_used_between_vowels_is_no_vowel():
    assert unexpected(INVENTORY, ["koyu", "kayak", "oya", "tatiye", "kot"] * 10) == {"y"}


def test_a_milestone_covers_nearly_every_entry():
    assert [milestone(size) for size in range(33)] == list(range(33))
    assert all(15 * size < 16 * milestone(size) <= 16 * size for size in range(1, 1024))
    assert all(2 * size < 3 * milestone(size) <= 3 * size for size in range(1024, 9000))
