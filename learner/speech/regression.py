"""Kernel ridge regression: how much each example has a say in a new case.

Unlike a vote among nearest neighbours, it lets a broad pattern explain its examples away, so that a
narrow pattern counts only where it adds something.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wugd.learner.speech.traits import Traits

Floats = NDArray[np.float64]

_COLUMN_BITS = 7
_SCATTER = 0x1E3779B97F4A7C15


class Regression:
    """Examples with traits, each of a kind. The higher `steep`, the more traits count together than apart.

    `kinship` is each example's correlation with the cases to come, and `groups` says which examples
    correlate fully with one another.
    """

    def __init__(
        self,
        traits: Traits,
        kinds: Sequence[int],
        *,
        steep: float,
        noise: float,
        kinship: Floats | None = None,
        groups: Sequence[int] = (),
    ) -> None:
        self._traits, self._steep = traits, steep
        self._kinship = 1.0 if kinship is None else kinship
        self._weights = relevance(traits, kinds)
        kernel = self._curve(_overlaps(traits, self._weights))
        if kinship is not None:
            group = np.array(groups)
            kernel *= np.where(group[:, None] == group, 1.0, np.outer(kinship, kinship))
        kernel.flat[:: len(kernel) + 1] += noise
        self._inverse = np.linalg.inv(kernel)

    def likeness(self, cases: Traits) -> Floats:
        """How like each example a case is; for several cases, a row each."""
        return self._curve((cases[..., None, :] == self._traits) @ self._weights) * self._kinship

    def votes(self, likeness: Floats, without: Sequence[int] = ()) -> Floats:
        """Each example's say, which may be negative: the same as if those `without` had not been given."""
        votes = likeness @ self._inverse
        if without:
            gone = list(without)
            votes -= votes[..., gone] @ np.linalg.solve(
                self._inverse[np.ix_(gone, gone)], self._inverse[gone]
            )
            votes[..., gone] = 0
        return votes

    def held_out(self, labels: Floats) -> Floats:
        """The labels that the other examples predict for each example."""
        return np.asarray(labels - self._inverse @ labels / self._inverse.diagonal()[:, None])

    def _curve(self, overlap: Floats) -> Floats:
        return np.asarray(np.expm1(self._steep * overlap) / np.expm1(self._steep) + 0.05 / self._steep)


def relevance(traits: Traits, kinds: Sequence[int]) -> Floats:
    """A weight for each trait, by how much likelier two examples that share it are to be of one kind."""
    size, width = traits.shape

    def sharing(keys: Traits) -> Floats:
        values, counts = np.unique(keys << _COLUMN_BITS | np.arange(width), return_counts=True)
        return np.asarray(np.bincount(values & (1 << _COLUMN_BITS) - 1, counts * (counts - 1.0), width))

    kind = np.array(kinds, np.int64)
    shared, agreed = sharing(traits), sharing(traits + kind[:, None] * _SCATTER)
    pairs, counts = max(size * (size - 1), 1), np.bincount(kind)
    chance, often = float(counts @ (counts - 1)) / pairs, shared / pairs
    lift = np.maximum((agreed + 5 * chance) / (shared + 5) - chance, 0)
    gain = lift * np.sqrt(often / (1.001 - often)) + 1e-4
    weights: Floats = (gain / gain.mean() + 0.1) ** 0.75
    return weights / float(weights.sum())


def _overlaps(traits: Traits, weights: Floats) -> Floats:
    """The weight of the traits that each two examples share."""
    if len(traits) <= 48:
        return np.asarray((traits[:, None] == traits) @ weights)
    # Small whole numbers compare and add several times faster than hashes and floats.
    order = traits.argsort(0)
    ordered = np.take_along_axis(traits, order, 0)
    ranks = np.zeros(traits.shape, np.int16)
    np.put_along_axis(ranks, order[1:], (ordered[1:] != ordered[:-1]).cumsum(0), 0)
    total = np.zeros((len(traits), len(traits)), np.uint16)
    for column, weight in zip(
        np.ascontiguousarray(ranks.T), (weights * 65535).astype(np.uint16), strict=True
    ):
        total += (column[:, None] == column) * weight
    return np.asarray(total / 65535)
