"""Which stretches of affix a set of features leads one to expect."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wugd.learner.speech.alignment import affixed
from wugd.learner.speech.cells import atoms
from wugd.learner.speech.sounds import Sounds
from wugd.learner.word import Cell


class Profile(NamedTuple):
    """The share of a cell's words that have each stretch, and how many words were looked at."""

    cell: Cell
    shares: dict[str, float]
    words: int


def stretches(source: str, form: str, sounds: Sounds) -> list[str]:
    head, tail = affixed(source, form) or (2, 3)
    return affix_stretches(form[:head], form[max(len(form) - tail, 0) :], sounds)


def affix_stretches(head: str, tail: str, sounds: Sounds) -> list[str]:
    """Affixes as pairs of segments, and as runs of up to four with the vowels blurred."""
    text = f"\1{head}\2{tail}\3"
    blurred = sounds.blur(text)
    exact = ["=" + text[at : at + 2] for at in range(len(text) - 1)]
    runs = [blurred[at : at + size] for size in (1, 2, 3, 4) for at in range(len(text) - size + 1)]
    return list(dict.fromkeys(exact + runs))


def profile(cell: Cell, pairs: Sequence[tuple[str, str]], sounds: Sounds) -> Profile:
    counts = Counter([x for source, form in pairs for x in stretches(source, form, sounds)])
    return Profile(cell, {stretch: count / len(pairs) for stretch, count in counts.items()}, len(pairs))


class Exponence:
    """A regression from features to stretches. Where affixes are strung together, stretches add up."""

    def __init__(self, cell: Cell, profiles: Sequence[Profile], sounds: Sounds) -> None:
        self._sounds = sounds
        sets = [set(atoms(x)) for x in (*(found.cell for found in profiles), cell)]
        names = sorted(set().union(*sets))
        has = np.array([[name in features for name in names] for features in sets], float)
        sizes = has.sum(1)
        kernel = np.exp((2 * has @ has.T - sizes[:, None] - sizes) / 6)
        noise = np.diag([0.03 + 0.15 / found.words for found in profiles])
        votes = np.linalg.solve(kernel[:-1, :-1] + noise, kernel[-1, :-1]).round(7).tolist()
        self._expected: dict[str, float] = {}
        for vote, found in zip(votes, profiles, strict=True):
            if abs(vote) > 0.01:
                for stretch, share in found.shares.items():
                    self._expected[stretch] = self._expected.get(stretch, 0) + vote * share
        self._size = sum(share * share for share in self._expected.values())

    def judge(self, source: str, form: str) -> tuple[float, float, int]:
        """The cosine and the squared distance to what is expected, and how many stretches are not."""
        shares = [self._expected.get(stretch, 0) for stretch in stretches(source, form, self._sounds)]
        total = sum(shares)
        cosine = total / math.sqrt(len(shares) * self._size + 1e-9)
        return cosine, len(shares) + self._size - 2 * total, sum(share < 0.03 for share in shares)
