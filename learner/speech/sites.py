"""What happens at each site of a form, judged apart from the other sites.

A whole change must have been heard to be used. Site by site, a raised vowel from one model can join a
devoiced consonant from another.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from wugd.learner.lexicon import Entry
from wugd.learner.speech.alignment import Aligner
from wugd.learner.speech.mapping import Model
from wugd.learner.speech.regression import Regression
from wugd.learner.speech.traits import Traits, site_traits

MAX_SITES = 300
BEAM = 5
_NEAR_START, _NEAR_END = 2, 6

Label = TypeVar("Label", bound=Hashable)
Odds = dict[str, float]


def _fates(source: str, target: str, aligner: Aligner) -> tuple[list[str], list[str]]:
    """As the aligner has them, but what replaces an ending is inserted at the very end."""
    gaps, images = aligner.fates(source, target)
    for at in range(1, len(source)):
        if gaps[at] and not any(images[at:]):
            gaps[-1], gaps[at] = gaps[at] + gaps[-1], ""
    return gaps, images


class _Predictor(Generic[Label]):
    """A regression on sites. Sites where nothing happens have no kind, and say nothing about relevance."""

    def __init__(self, traits: Traits, labels: Sequence[Label], kinds: Sequence[Hashable]) -> None:
        numbers: dict[Hashable, int] = {}
        numbered = [numbers.setdefault(kind or row, len(numbers)) for row, kind in enumerate(kinds)]
        self._regression = Regression(traits, numbered, steep=3.0, noise=0.15)
        self._labels = list(dict.fromkeys(labels))
        columns = {label: column for column, label in enumerate(self._labels)}
        self._chosen = np.eye(len(columns))[[columns[label] for label in labels]]

    def predict(self, traits: Traits, without: Sequence[int]) -> list[list[tuple[Label, float]]]:
        votes = self._regression.votes(self._regression.likeness(traits), without)
        rows = (votes @ self._chosen).round(7).tolist()
        return [[(label, p) for label, p in zip(self._labels, row, strict=True) if p] for row in rows]


class Sites:
    """Two regressions over the sites of some models: what is inserted, and what a segment becomes."""

    def __init__(self, models: Iterable[Model], aligner: Aligner) -> None:
        self._aligner = aligner
        sounds = aligner.sounds
        rows: list[Traits] = []
        inserted: list[str] = []
        replaced: list[tuple[str, str] | None] = []
        self._entries: list[Entry] = []
        self._most_lost = 0
        for model in models:
            source = model.source
            gaps, images = _fates(source, model.entry.form, aligner)
            # A deletion is the same whatever is deleted.
            fates = [None if x == y else (y and x, y) for x, y in zip(source, images, strict=True)] + [None]
            edges = range(_NEAR_START, len(source) - _NEAR_END)
            kept = [at for at, fate in enumerate(fates) if fate or gaps[at] or at not in edges][-MAX_SITES:]
            if len(inserted) + len(kept) > MAX_SITES:
                break
            rows.append(site_traits(source, sounds)[kept])
            self._most_lost = max(self._most_lost, len(source) - len(model.entry.form))
            inserted += [gaps[at] for at in kept]
            replaced += [fates[at] for at in kept]
            self._entries += [model.entry] * len(kept)
        traits = np.concatenate(rows)
        self._gaps = _Predictor(traits, inserted, [sounds.blur(gap) for gap in inserted])
        self._images = _Predictor(traits, replaced, [x and (sounds.skeleton(x[0]),) for x in replaced])

    def forecast(self, source: str, without: Collection[Entry] = ()) -> Forecast:
        sounds = self._aligner.sounds
        traits = site_traits(source, sounds)
        gone = [row for row, entry in enumerate(self._entries) if entry in without] if without else []
        gaps = [{gap: p for gap, p in row if p > 0.01} for row in self._gaps.predict(traits, gone)]
        images = []
        for segment, row in zip(source, self._images.predict(traits[:-1], gone), strict=True):
            odds: Odds = {}
            for fate, p in row:
                old, new = fate or ("", segment)
                image = new if old in ("", segment) else sounds.shift[old + new + segment] or segment
                odds[image] = odds.get(image, 0) + p
            images.append(odds)
        return Forecast(source, gaps, images, len(source) - self._most_lost, self._aligner)


class Forecast:
    """The odds of each insertion and each replacement in one source."""

    def __init__(
        self, source: str, gaps: list[Odds], images: list[Odds], least: int, aligner: Aligner
    ) -> None:
        """A form has at `least` so many segments: deletions must not run on further than in any model."""
        self._source, self._gaps, self._images, self._aligner = source, gaps, images, aligner
        self._least = max(least, 1)

    def forms(self) -> list[tuple[str, float]]:
        """The likeliest forms, with shares that sum to 1."""
        beam = [("", 1.0)]
        for segment, gap, image in zip([*self._source, ""], self._gaps, [*self._images, {}], strict=True):
            for odds, default in ((gap, ""), (image, segment)):
                ranked = sorted(odds.items(), key=lambda item: -item[1])[:3] or [(default, 1.0)]
                likely = [(text, min(p, 1)) for text, p in ranked if p > 0.08] or [(ranked[0][0], 1.0)]
                grown = [
                    (form + text, share * p / likely[0][1]) for form, share in beam for text, p in likely
                ]
                beam = sorted(grown, key=lambda item: -item[1])[:BEAM]
        total = sum(share for _, share in beam)
        return [(form, share / total) for form, share in beam if len(form) >= self._least]

    def judge(self, form: str) -> tuple[float, float]:
        """The log odds of a form's replacements, and those of its insertions."""
        gaps, images = _fates(self._source, form, self._aligner)
        skeleton = self._aligner.sounds.skeleton
        replacing = inserting = 0.0
        for odds, image in zip(self._images, images, strict=True):
            replacing += math.log(min(max(odds.get(image, 0), 0), 1) + 0.02)
        for odds, gap in zip(self._gaps, gaps, strict=True):
            p = odds.get(gap, 0)
            if gap:
                p += (
                    sum(q for other, q in odds.items() if other != gap and skeleton(other) == skeleton(gap))
                    / 2
                )
            inserting += math.log(min(p, 1) + 0.02)
        return replacing, inserting
