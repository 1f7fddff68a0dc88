"""Classes of symbols that have no features, from their distribution alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

_DIMENSIONS = 3


def induce_classes(
    forms: Sequence[str], vowels: Sequence[str], consonants: Sequence[str]
) -> list[frozenset[str]]:
    """Halves of the vowels by their neighbours on the vowel tier, and of the consonants by theirs."""
    without_consonants = dict.fromkeys(map(ord, consonants))
    tier = _bigrams((form.translate(without_consonants) for form in forms), vowels)
    touching = _bigrams(forms, [*consonants, *vowels])
    count = len(consonants)
    return [
        *_halves(vowels, tier),
        *_halves(consonants, touching[:count, :count]),
        *_halves(consonants, np.hstack([touching[:count], touching.T[:count]])),
    ]


def _bigrams(forms: Iterable[str], symbols: Sequence[str]) -> Matrix:
    place = {symbol: number for number, symbol in enumerate(symbols)}
    counts = np.zeros((len(symbols), len(symbols)))
    for (first, second), count in Counter(pairwise("\n".join(forms))).items():
        if first in place and second in place:
            counts[place[first], place[second]] = count
    return counts


def _halves(symbols: Sequence[str], counts: Matrix) -> list[frozenset[str]]:
    """The two sides of each leading dimension of a correspondence analysis, if it stands out from noise."""
    if len(symbols) < 3 or not counts.any():
        return []
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    vectors, strengths, _ = np.linalg.svd((counts - expected) / np.sqrt(expected + 1), full_matrices=False)
    noise = np.sqrt(max(counts.shape))
    halves = []
    for vector in vectors.T[: min(_DIMENSIONS, int((strengths > noise).sum()))]:
        sides = [[x for x, y in zip(symbols, vector, strict=True) if sign * y > 1e-6] for sign in (1, -1)]
        halves += [frozenset(side) for side in sorted(sides) if len(side) > 1]
    return halves
