"""Changes that compete for the same sites, and the best rule that each has for a new one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from wugd.learner.generalization.change import EDGE, Change, Pair, Place, surroundings
from wugd.learner.generalization.classes import Classes
from wugd.learner.generalization.confidence import lower
from wugd.learner.generalization.impugnment import exceeds, judge
from wugd.learner.generalization.phonotactics import Phonotactics
from wugd.learner.generalization.repairs import Repair, Repairs
from wugd.learner.generalization.rules import Limits, Rule, Rules
from wugd.learner.generalization.sites import Side, Sites

MAX_RIVALS = 12
"""The commonest changes of the same segments: they reveal repairs, and lend their contexts to the others."""
MAX_TRIED = 512
"""Contexts of one change that are tried on one site of a base, those with most hits first."""


class Output(NamedTuple):
    """A form, the best rule that derives it and the repair that it takes."""

    form: str
    score: float
    rules: Rules
    rule: Rule
    repair: Repair | None


class Rivalry:
    """The changes that rewrite the same segments at the same place."""

    def __init__(
        self, place: Place, old: str, classes: Classes, phonotactics: Phonotactics | None, limits: Limits
    ) -> None:
        self.sites = Sites(place, old, phonotactics.width if phonotactics else 1, classes)
        self.repairs = Repairs(self.sites, phonotactics)
        self.ranked: list[str] = []
        """What the changes put in, commonest first."""
        self._classes = classes
        self._limits = limits
        self._rules: dict[str, Rules | None] = {}

    def update(self, pairs: list[Pair], counts: Counter[str]) -> None:
        """Take in the pairs appended since the last call. `counts` is of the changes that they all show."""
        grown, outdated = self.sites.extend(pairs), self.repairs.outdated()
        if grown or outdated:
            before = self.repairs.found
            self.ranked = nsmallest(len(counts), counts, key=lambda new: (-counts[new], new))
            self.repairs.posit(self.ranked[:MAX_RIVALS])
            if grown or before != self.repairs.found or before:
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

    def derive(self, base: str, start: int, best: dict[str, Output], floor: float) -> None:
        """Apply each change at one site of `base`, and keep in `best` the outputs that beat those there."""
        if any(rules and rules.bloated() for rules in self._rules.values()):
            self._rules.clear()
        left, right = surroundings(base, start, len(self.sites.old))
        window, width = self.sites.window(left, right), self.sites.width
        level = self._limits.confidence
        fitting: dict[str, list[Rule]] = {}
        for new in self.ranked[:MAX_RIVALS]:
            fitting[new] = self._fitting(new, left, right)
        lent = _distinct([rule for found in fitting.values() for rule in found])
        reach = 0
        for rule in lent.values():
            reach |= rule.covered
        for new in self.ranked:
            rules = self.rules(new)
            if rules is None or not (reach & rules.top.bits or rules.fits(rules.top, left, right)):
                continue
            surface, repair = self.repairs.derive(window, new)
            form = (left[width:][::-1] + surface + right[width:]).strip(EDGE)
            trust = lower(repair.hits, repair.scope, level) if repair else 1.0
            rival = best[form].score if form in best else floor
            if not form or trust * lower(rules.top.hits, rules.top.hits, level) <= rival:
                continue
            own = fitting[new] if new in fitting else self._fitting(new, left, right)
            winner = _most_confident(rules, own, rival / trust, None)
            needed = judge(rules, winner).confidence if winner else rival / trust
            if trust * lower(rules.top.hits, rules.top.hits, level) > needed * trust:
                borrowed = [rule for x in lent.values() if (rule := rules.borrow(x)) and rule.lower > needed]
                winner = _most_confident(rules, borrowed, needed, winner)
            if winner and (score := judge(rules, winner).confidence * trust) > rival:
                best[form] = Output(form, score, rules, winner, repair)

    def every_rule(self, most: int) -> Iterator[tuple[Rules, Rule]]:
        """Each change in the `most` widest contexts of its own, then in those of its rivals."""
        changes = [rules for new in self.ranked if (rules := self.rules(new))]
        own = {rules: _distinct(list(islice(rules.descend(), most))) for rules in changes}
        lenders = [rules for new in self.ranked[:MAX_RIVALS] if (rules := self.rules(new))]
        lent = _distinct([rule for rules in lenders for rule in own[rules].values()])
        for rules in changes:
            yield from ((rules, rule) for rule in own[rules].values())
            for context, rival in lent.items():
                if context not in own[rules] and (rule := rules.borrow(rival)):
                    yield rules, rule
        self._rules.clear()

    def _fitting(self, new: str, left: str, right: str) -> list[Rule]:
        rules = self.rules(new)
        if rules is None or not rules.fits(rules.top, left, right):
            return []
        return list(islice(rules.descend(lambda rule: rules.fits(rule, left, right)), MAX_TRIED))


def _distinct(rules: list[Rule]) -> dict[tuple[Side, Side], Rule]:
    return {(rule.reaches[0].side, rule.reaches[1].side): rule for rule in rules}


def _most_confident(rules: Rules, choice: list[Rule], floor: float, leader: Rule | None) -> Rule | None:
    """The rule that impugnment leaves furthest above `floor`. Only those that could win are impugned."""
    for rule in sorted(choice, key=lambda rule: -rule.lower):
        if rule.lower <= floor:
            break
        if exceeds(rules, rule, floor):
            leader, floor = rule, judge(rules, rule).confidence
    return leader
