"""One scale for candidates from every source: the probability of being right."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from wugd.learner.speech.weights import COVERAGE, WEIGHTS

Evidence = Mapping[str, float]


def shares(evidence: Sequence[Evidence], weights: Mapping[str, float]) -> list[float]:
    """Each candidate's probability if one of them is right: a log-linear model of its evidence."""
    scores = [round(sum([value * weights.get(key, 0) for key, value in row.items()]), 6) for row in evidence]
    top = max(scores)
    odds = [math.exp(score - top) for score in scores]
    total = sum(odds)
    return [x / total for x in odds]


def outlook(evidence: Sequence[Evidence], found: Sequence[float], unheard: int) -> dict[str, float]:
    """The signs of whether any candidate is right, given their shares and the features never heard."""
    best = evidence[found.index(max(found))]
    signs = {"always": 1.0, "best share": max(found), "unheard features": float(min(unheard, 2))}
    return signs | {key: best.get(key, 0) for key in _SIGNS}


def probabilities(situation: str, evidence: Sequence[Evidence], unheard: int = 0) -> list[float]:
    """They sum to less than 1: the rest is the chance that the right form is not among them."""
    found = shares(evidence, WEIGHTS[situation])
    odds = sum(
        value * COVERAGE[situation].get(key, 0) for key, value in outlook(evidence, found, unheard).items()
    )
    covered = (1 + math.tanh(odds / 2)) / 2
    return [share * covered for share in found]


_SIGNS = (
    "log base, fitted", "log cell, fitted", "log proportion, fitted", "log morphs, fitted",
    "base: nearest", "rule", "expected", "triples",
)  # fmt: skip
