"""Which features some affixes suggest, although neither were heard in this combination."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import compress

import numpy as np

from wugd.learner.speech.regression import Floats
from wugd.learner.speech.sounds import Memo
from wugd.learner.word import Cell

MAX_FEATURES = 150
MAX_STRETCHES = 3000
MAX_CELLS = 30
ROUNDS, BEAM = 2, 3
"""How often the search leaves the heard cells, by one or two features, and from how many at a time."""
NOISE, SLACK = 6.0, 0.008
"""The ridge of the regression, and that of the covariance."""
TEMPER = 0.15
"""Features are not normally distributed: a distance counts for this much, not for a half."""


class Meanings:
    """A ridge regression from stretches of affix to features, with the covariance of its errors.

    Errors in features that exclude one another cancel, and errors in features that go together agree.
    So the covariance tells a well-formed combination from others, with no list of categories.
    Within the search a combination is a byte for each feature.
    """

    def __init__(self, words: Sequence[tuple[Sequence[str], Cell]]) -> None:
        common = Counter(feature for _, cell in words for feature in cell).most_common(MAX_FEATURES)
        names = sorted(feature for feature, _ in common)
        shared = Counter(stretch for stretches, _ in words for stretch in stretches)
        self._rows = {stretch: n for n, (stretch, _) in enumerate(shared.most_common(MAX_STRETCHES))}
        has = np.zeros((len(words), len(self._rows)), np.float32)
        for row, (stretches, _) in enumerate(words):
            has[row, self._find(stretches)] = 1
        features = np.array([[name in cell for name in names] for _, cell in words], bool)
        mean = features.mean(0)
        inverse = np.linalg.inv(has @ has.T + 1 + NOISE * np.eye(len(words)))
        duals = inverse @ (features - mean)
        self._usual, self._weights = mean + duals.sum(0), has.T @ duals
        errors = duals / inverse.diagonal()[:, None]  # With each word left out in turn.
        self._precision = np.linalg.inv(errors.T @ errors / len(words) + SLACK * np.eye(len(names)))
        self._heard = np.unique(features, axis=0)
        self._pairs = ones, others = np.triu_indices(len(names), 1)
        self._coupling = 2 * self._precision[ones, others]
        each = np.eye(len(names), dtype=bool)
        self._flips = np.vstack([each, each[ones] | each[others]])
        self._cells = Memo[bytes, Cell](lambda key: tuple(compress(names, key)), 5000)

    def cells(self, stretches: Sequence[str]) -> list[tuple[Cell, float]]:
        """The combinations nearest to what the stretches suggest, with shares that sum to 1."""
        expected = self._usual + self._weights[self._find(stretches)].sum(0)
        off = self._heard - expected
        distances = ((off @ self._precision) * off).sum(1).round(4)
        nearest = distances.argsort(kind="stable")[:MAX_CELLS]
        found = dict(zip(map(bytes, self._heard[nearest]), distances[nearest].tolist(), strict=True))
        tried: set[bytes] = set()
        for _ in range(ROUNDS):
            if beam := [key for key in sorted(found, key=found.__getitem__) if key not in tried][:BEAM]:
                tried.update(beam)
                found = self._neighbours(beam, [found[key] for key in beam], expected) | found
        best = sorted((key for key in found if any(key)), key=found.__getitem__)[:MAX_CELLS]
        odds = [math.exp(TEMPER * (found[best[0]] - found[key])) for key in best]
        total = sum(odds)
        return [(self._cells[key], x / total) for key, x in zip(best, odds, strict=True)]

    def _neighbours(self, beam: list[bytes], distances: list[float], expected: Floats) -> dict[bytes, float]:
        """The best combinations that differ in one or two features from any of the beam."""
        has = np.frombuffer(b"".join(beam), bool).reshape(len(beam), -1)
        ones, others = self._pairs
        sign = 1.0 - 2 * has
        single = 2 * sign * ((has - expected) @ self._precision) + self._precision.diagonal()
        double = single[:, ones] + single[:, others] + sign[:, ones] * sign[:, others] * self._coupling
        after = (np.hstack([single, double]) + np.array(distances)[:, None]).round(4)
        most = min(MAX_CELLS, after.size - 1)
        rows, columns = np.nonzero(after <= np.partition(after, most, None)[most])
        keys = map(bytes, has[rows] ^ self._flips[columns])
        return dict(zip(keys, after[rows, columns].tolist(), strict=True))

    def _find(self, stretches: Sequence[str]) -> list[int]:
        return [self._rows[x] for x in stretches if x in self._rows]
