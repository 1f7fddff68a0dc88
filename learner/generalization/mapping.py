"""Everything learned about the way from one kind of base to one cell."""

from __future__ import annotations

from collections import Counter
from heapq import nsmallest
from typing import NamedTuple

from wugd.learner.generalization.change import EDGE, Change, Pair, Place, factor, starts, surroundings
from wugd.learner.generalization.classes import Classes
from wugd.learner.generalization.phonotactics import Phonotactics
from wugd.learner.generalization.repairs import Repair, Repairs
from wugd.learner.generalization.rules import Limits, Rule, Rules
from wugd.learner.generalization.sites import Sites

MAX_RIVALS = 12
"""Changes of the same segments that are tried at each other's sites to find repairs, commonest first."""


class Output(NamedTuple):
    """A form, the best rule that derives it and the repair that it takes."""

    form: str
    score: float
    rules: Rules
    rule: Rule
    repair: Repair | None


class Rivalry:
    """The changes that rewrite the same segments at the same place, and so share their sites."""

    def __init__(
        self, place: Place, old: str, classes: Classes, phonotactics: Phonotactics | None, limits: Limits
    ) -> None:
        self.sites = Sites(place, old, phonotactics.width if phonotactics else 1, classes)
        self.repairs = Repairs(self.sites, phonotactics)
        self._classes = classes
        self._limits = limits
        self._rules: dict[str, Rules | None] = {}

    def update(self, pairs: list[Pair], counts: Counter[str]) -> None:
        grown, outdated = self.sites.extend(pairs), self.repairs.outdated()
        if grown or outdated:
            before = self.repairs.found
            self.repairs.posit(nsmallest(MAX_RIVALS, counts, key=lambda new: (-counts[new], new)))
            if grown or before or self.repairs.found:
                self._rules.clear()

    def rules(self, new: str) -> Rules | None:
        """The rules that put in `new`; None if repairs have left that change no hits."""
        if new not in self._rules:
            plain, repaired = self.repairs.hits(new)
            change, rules = Change(self.sites.place, self.sites.old, new), None
            if plain or repaired:
                rules = Rules(change, self.sites, plain, repaired, self._classes, self._limits)
            self._rules[new] = rules
        return self._rules[new]


class Mapping:
    """Pairs, the changes that they show, and the rules of those changes, worked out when they are needed."""

    def __init__(self, classes: Classes, phonotactics: Phonotactics | None, limits: Limits) -> None:
        self.pairs: list[Pair] = []
        self.counts: dict[tuple[Place, str], Counter[str]] = {}
        """How many pairs show each change, by its place and old segments, then its new ones."""
        self.changes = 0
        self.recurring: dict[Change, int] = {}
        """The counts of the changes that several pairs show."""
        self._classes = classes
        self._phonotactics = phonotactics
        self._limits = limits
        self._rivalries: dict[tuple[Place, str], Rivalry] = {}

    def add(self, pair: Pair) -> None:
        self.pairs.append(pair)
        change = factor(*pair)
        counts = self.counts.get(change[:2])
        if counts is None:
            counts = self.counts[change[:2]] = Counter()
        count = counts[change.new] = counts[change.new] + 1
        if count > 1:
            self.recurring[change] = count
        else:
            self.changes += 1

    def rivalry(self, place: Place, old: str) -> Rivalry:
        """The sites, repairs and rules of the changes of `old`, brought up to date."""
        rivalry, known = self._rivalries.get((place, old)), self._phonotactics
        if rivalry is None or (known and known.width != rivalry.sites.width):
            rivalry = self._rivalries[place, old] = Rivalry(place, old, self._classes, known, self._limits)
        rivalry.update(self.pairs, self.counts[place, old])
        return rivalry

    def outputs(self, base: str, floor: float = 0.0) -> list[Output]:
        """Every form that a rule with a confidence above `floor` derives from `base`, best first."""
        best: dict[str, Output] = {}
        for place, old in [key for key in self.counts if key[1] in base]:
            found = starts(place, old, base)
            if not found:
                continue
            rivalry = self.rivalry(place, old)
            width = rivalry.sites.width
            for start in found:
                left, right = surroundings(base, start, len(old))
                window = rivalry.sites.window(left, right)
                for new in self.counts[place, old]:
                    rules = rivalry.rules(new)
                    if rules is None or not rules.fits(rules.top, left, right):
                        continue
                    surface, repair = rivalry.repairs.derive(window, new)
                    form = (left[width:][::-1] + surface + right[width:]).strip(EDGE)
                    rule = rules.best(left, right, best[form].score if form in best else floor)
                    if form and rule is not None:
                        best[form] = Output(form, rules.judge(rule).confidence, rules, rule, repair)
        return sorted(best.values(), key=lambda output: (-output.score, output.form))
