"""What speaks for or against a candidate form, whichever source offered it."""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from wugd.learner.lexicon import Entry
from wugd.learner.sequences import shared_start
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.habits import SURROUNDINGS, TIERS
from wugd.learner.speech.mapping import Mapping
from wugd.learner.speech.sites import Forecast
from wugd.learner.word import Cell

PLENTY = 12
"""With this many words a cell needs no help from other cells."""

Signs = Iterator[tuple[str, float]]


class Route(NamedTuple):
    """A heard form of the lexeme, the way from its cell to the one asked for, and the weight of its say."""

    entry: Entry
    mapping: Mapping
    weight: float


@dataclass(frozen=True)
class Judge:
    """The judge of one question's candidates.

    `heard` has the lexeme's other forms, and `imagined` its forms in the near cells. `own` counts the
    cell's words, without those `hidden`.
    """

    experience: Experience
    start: str
    cell: Cell
    own: int
    heard: Sequence[str]
    imagined: Sequence[str]
    hidden: Sequence[Entry]
    routes: Sequence[Route]
    forecasts: Sequence[tuple[Forecast, float]]

    def glance(self, form: str) -> Signs:
        """The signs that cost little."""
        start, heard = self.start, self.heard
        rarity = self.experience.habits.strangeness(form, [start, *heard], self.hidden)
        yield from zip(TIERS, rarity, strict=True)
        yield "growth", (len(form) - len(start)) / 5
        yield "unchanged", float(form == start)
        if heard:
            triples = [form[at : at + 3] for at in range(len(form) - 2)]
            yield "shared start", max(shared_start(form, other) for other in heard) / 3
            yield "shared stem", sum(x not in start and any(x in y for y in heard) for x in triples) / 3
            yield "homophone", float(form in heard)

    def scrutinise(self, form: str, support: dict[str, float]) -> Signs:
        """The signs that settle a doubt, given how far each source supports the form."""
        yield from self._agreement(support)
        yield from self._paradigm(form)
        experience = self.experience
        if not experience.cells.are_many:
            yield from zip(SURROUNDINGS, experience.habits.misplacement(form), strict=True)
            yield from self._way_back(form)
        if self.own < PLENTY and not self.hidden and (exponence := experience.exponence[self.cell]):
            cosine, distance, unexpected = exponence.judge(self.start, form)
            yield from (("expected", cosine), ("distance", distance / 10), ("unexpected", unexpected / 5))
        if self.forecasts:
            odds = [(forecast.judge(form), weight) for forecast, weight in self.forecasts]
            yield "replacements", sum(weight * x[0] for x, weight in odds) / 3
            yield "insertions", sum(weight * x[1] for x, weight in odds) / 3

    def _agreement(self, support: dict[str, float]) -> Signs:
        yield (
            "sources",
            sum(support.get(x, 0) > 0.15 for x in ("base", "cell", "sites", "morphs", "rule")) / 2,
        )
        yield "cell and morphs", math.sqrt(support.get("cell, fitted", 0) * support.get("morphs, fitted", 0))
        for source in ("base", "proportion"):
            total = support.get(source, 0) + support.get(f"{source}, fitted", 0)
            yield f"{source}, if few", total / math.sqrt(1 + self.own)

    def _paradigm(self, form: str) -> Signs:
        """How the form stands to the lexeme's others."""
        if self.heard:
            ours, theirs = Counter(form), [Counter(other) for other in self.heard]
            lost = self.experience.sounds.skeleton("".join((reduce(operator.and_, theirs) - ours).elements()))
            yield "vowels lost", lost.count("V")
            yield "consonants lost", lost.count("C")
            yield "new segments", (ours - reduce(operator.or_, theirs)).total() / 2
        if form in self.imagined:
            distinct = len(set(self.imagined)) / len(self.imagined)
            yield "another cell's, where cells differ", distinct
            yield "another cell's, where cells merge", 1 - distinct

    def _way_back(self, form: str) -> Signs:
        """Whether one who heard this form would say the lexeme's heard forms as they were heard."""
        experience, chances = self.experience, []
        for entry, _, weight in self.routes:
            if way := experience.routes[self.cell, entry.cell]:
                found = way.propose(form, experience.traits[form], self.hidden)
                votes = {said: max(x.exact, 0) + max(x.loose, 0) for said, x in found.items()}
                chances.append((votes.get(entry.form, 0) / (sum(votes.values()) + 0.05), weight))
        if chances:
            yield "way back", sum(p for p, _ in chances) / len(chances)
            yield "log way back", sum(weight * math.log(p + 0.05) for p, weight in chances)
