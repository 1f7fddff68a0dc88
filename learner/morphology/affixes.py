"""Each morpheme's allomorphs: a Chinese-restaurant distribution in each context, over a shared one."""

from __future__ import annotations

from math import exp, log

from wugd.learner.morphology import priors
from wugd.learner.morphology.counts import bump, bump_within
from wugd.learner.morphology.sounds import Sounds
from wugd.learner.word import Cell

MAX_AFFIX = 16
"""The longest affix that is looked for by its spelling."""
MAX_MODELS = 32
"""A morpheme with more allomorphs than this lends no likelihood to new ones that resemble them."""
_NONE: dict[str, int] = {}


class Affixes:
    def __init__(self, sounds: Sounds) -> None:
        self._sounds = sounds
        self.spread: dict[Cell, dict[str, int]] = {}
        """For each allomorph, the number of contexts that it occurs in."""
        self._tables: dict[Cell, int] = {}
        self._uses: dict[tuple[Cell, str, str], int] = {}
        self._totals: dict[tuple[Cell, str], int] = {}

    def count(self, morpheme: Cell, text: str, context: str, step: int) -> None:
        bump(self._totals, (morpheme, context), step)
        if bump(self._uses, (morpheme, context, text), step):
            bump(self._tables, morpheme, step)
            bump_within(self.spread, morpheme, text, step)

    def cost(self, morpheme: Cell, text: str, context: str) -> float:
        known = self.spread.get(morpheme, _NONE)
        tables = self._tables.get(morpheme, 0)
        weight = priors.CONTEXT_BACKOFF
        total = self._totals.get((morpheme, context), 0) + weight
        if text in known:
            shared = known[text] / (tables + priors.NEW_ALLOMORPH)
            return log(total / (self._uses.get((morpheme, context, text), 0) + weight * shared))
        cost = self.spelling(text)
        if 0 < len(known) <= MAX_MODELS:
            variation = self._sounds.variation
            like = max([count * exp(-variation(model, text)) for model, count in known.items()]) / tables
            cost = -log(0.3 * exp(-min(cost, 600)) + like) + max(0.0, cost - 600)
        return cost + priors.ECONOMY + log(total / weight * (tables / priors.NEW_ALLOMORPH + 1))

    def spelling(self, text: str) -> float:
        return self._sounds.spelling(text) + priors.LONGER * (len(text) + 1)

    def rarity(self, morpheme: Cell) -> float:
        """The cost of a morpheme having a new allomorph at all."""
        return log(self._tables.get(morpheme, 0) / priors.NEW_ALLOMORPH + 1)

    def within(self, morpheme: Cell, form: str) -> list[tuple[str, float]]:
        """The allomorphs that a form contains, each with its cost out of context."""
        known = self.spread.get(morpheme)
        if known is None:
            return []
        if len(known) < 200:
            found = [text for text in known if text in form]
        else:
            stretches = {form[i : i + n] for i in range(len(form)) for n in range(1, MAX_AFFIX + 1)}
            found = [text for text in stretches if text in known]
        total = self._tables[morpheme] + priors.NEW_ALLOMORPH
        return [(text, log(total / known[text])) for text in sorted(found)]
