"""The rules of one change, their confidence and their impugnment (sections 2.1, 2.2 and 4.2).

Generalizing pairs two at a time, in any order, ends with one rule for each set of pairs that some context picks
out: the most specific context that they all fit. Those rules form a lattice under the most general one. It is
unfolded here from the top, only as far as a question needs.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from wugd.learner.generalization.change import EDGE, Change, Pair
from wugd.learner.generalization.classes import Classes
from wugd.learner.generalization.confidence import least_upper, lower, upper
from wugd.learner.generalization.sites import Flank, Side, Sites

MAX_TRIED = 512
"""Rules of one change tried on one site of a base, those with most hits first."""
MAX_IMPUGNERS = 256
"""Subset rules tried against one rule, those with most hits first."""
_MAX_UNFOLDED = 20_000


class Limits(NamedTuple):
    confidence: float
    impugn: float | None


class Reach(NamedTuple):
    """A side of a context, the sites that share its segments, and the segments that come next in its hits."""

    side: Side
    sharing: int
    following: str


class Rule:
    """A change in a context. All but `bits` and `hits` are filled in by `Rules.settle`."""

    __slots__ = ("bits", "ceiling", "covered", "hits", "lower", "narrower", "reaches", "scope", "verdict")

    def __init__(self, bits: int, hits: int, reaches: tuple[Reach, ...]) -> None:
        self.bits = bits
        """The sites where it gives the form heard."""
        self.hits = hits
        self.reaches = reaches
        """Left and right. Until the rule is settled, those of a more general rule."""
        self.covered = 0
        """The sites that fit its context."""
        self.scope = 0
        self.lower = 0.0
        """Its confidence before impugnment."""
        self.ceiling = 1.0
        """The lowest that impugnment has brought it so far."""
        self.verdict: Verdict | None = None
        self.narrower: list[Rule] | None = None

    @property
    def left(self) -> Side:
        return self.reaches[0].side

    @property
    def right(self) -> Side:
        return self.reaches[1].side


class Verdict(NamedTuple):
    """A rule's final confidence, and the subset rule that lowered it, if any."""

    confidence: float
    impugner: Rule | None


class Rules:
    """Every rule of one change, given the sites where the change gives the form heard."""

    def __init__(
        self, change: Change, sites: Sites, plain: int, repaired: int, classes: Classes, limits: Limits
    ) -> None:
        bits = plain | repaired
        self.change = change
        self.sites = sites
        self.plain = plain
        """The sites where the change needs no repair."""
        self._classes = classes
        self._limits = limits
        self._unfolded: dict[int, Rule] = {}
        anything = Reach(Side(""), sites.all, "")
        self.top = self.settle(Rule(bits, sites.words(bits), (anything, anything)))
        """The most general rule."""

    def settle(self, rule: Rule) -> Rule:
        """Find a rule's context, the minimal generalization of its hits, and count its scope."""
        if not rule.scope:
            reaches, covered = [], -1
            for flank, reach in zip(self.sites.flanks, rule.reaches, strict=True):
                if not reach.side.shared.endswith(EDGE):
                    reach = self._generalize(flank, reach, rule.bits)
                shared, natural, last = reach.side
                covered &= reach.sharing
                if natural:
                    covered &= flank.of_class(len(shared), natural)
                    if last:
                        covered &= flank.ending(len(shared) + 1)
                reaches.append(reach)
            rule.reaches, rule.covered, rule.scope = tuple(reaches), covered, self.sites.words(covered)
            rule.ceiling = rule.lower = lower(rule.hits, rule.scope, self._limits.confidence)
        return rule

    def narrower(self, rule: Rule) -> list[Rule]:
        """The rules next below a settled rule. Every subset rule is one of them or lies below one."""
        if rule.narrower is None:
            parts = []
            for flank, (side, _, following) in zip(self.sites.flanks, rule.reaches, strict=True):
                if following:
                    depth = len(side.shared)
                    column = flank.column(depth)
                    for codes in self._classes.split(following):
                        parts.append(
                            column[codes]
                            if len(codes) == 1
                            else flank.of_class(depth, self._classes.join(codes))
                        )
                    if side.natural and not side.last:
                        parts.append(flank.ending(depth + 1))
            rule.narrower = self._within(rule, parts)
        return rule.narrower

    def by_segment(self, rule: Rule) -> list[Rule]:
        """The subset rules of a settled rule that fix one more segment."""
        parts = [
            flank.column(len(side.shared))[code]
            for flank, (side, _, following) in zip(self.sites.flanks, rule.reaches, strict=True)
            for code in following
        ]
        return self._within(rule, parts)

    def descend(self, rule: Rule) -> Iterator[Rule]:
        """A rule and its subset rules, those with most hits first."""
        queue, seen = [(-rule.hits, rule.bits, rule)], {rule}
        while queue:
            rule = heappop(queue)[2]
            yield self.settle(rule)
            for below in self.narrower(rule):
                if below not in seen:
                    seen.add(below)
                    heappush(queue, (-below.hits, below.bits, below))

    def fits(self, rule: Rule, left: str, right: str) -> bool:
        """Whether a site with these surroundings is in a settled rule's context."""
        return rule.left.matches(left, self._classes) and rule.right.matches(right, self._classes)

    def judge(self, rule: Rule) -> Verdict:
        """A settled rule's confidence after impugnment."""
        return self._impugn(rule, -1.0)

    def exceeds(self, rule: Rule, floor: float) -> bool:
        """Whether impugnment leaves a settled rule above `floor`. It is quicker than `judge` when it does not."""
        return rule.ceiling > floor and self._impugn(rule, floor).confidence > floor

    def examples(self, rule: Rule) -> Iterator[Pair]:
        """A rule's hits, beginning with those that need no repair."""
        yield from self.sites.without(rule.bits & self.plain, 0)
        yield from self.sites.without(rule.bits, rule.bits & self.plain)

    def exceptions(self, rule: Rule) -> Iterator[Pair]:
        return self.sites.without(rule.covered, rule.bits)

    def best(self, left: str, right: str, floor: float) -> Rule | None:
        """The most confident rule above `floor` that fits a site with these surroundings.

        Rules wait in one queue under what they could still score: first as if they had no exceptions, which
        also bounds every rule below them, and then at their confidence before impugnment.
        """
        if len(self._unfolded) > _MAX_UNFOLDED:
            self._fold()
        level = self._limits.confidence
        leader, tried = None, 0
        queue, seen = [(-1.0, True, self.top.bits, self.top)], {self.top}
        while queue and -queue[0][0] > floor:
            _, unopened, _, rule = heappop(queue)
            if not unopened:
                if self.exceeds(rule, floor):
                    leader, floor = rule, self.judge(rule).confidence
            elif tried < MAX_TRIED:
                if self.fits(self.settle(rule), left, right):
                    tried += 1
                    heappush(queue, (-rule.lower, False, rule.bits, rule))
                    for below in self.narrower(rule) if rule.hits < rule.scope else ():
                        if below not in seen:
                            seen.add(below)
                            heappush(queue, (-lower(below.hits, below.hits, level), True, below.bits, below))
        return leader

    def _impugn(self, rule: Rule, floor: float) -> Verdict:
        """Find the subset rule that leaves the worst residue, or stop at one that leaves no more than `floor`."""
        if rule.verdict is not None:
            return rule.verdict
        verdict, level, misses = Verdict(rule.lower, None), self._limits.impugn, rule.scope - rule.hits
        if level is not None and misses and least_upper(0, misses, level) < rule.lower:
            for tried, subset in enumerate(self.descend(rule)):
                residue = rule.hits - subset.hits
                if tried > MAX_IMPUGNERS or least_upper(residue, misses, level) >= verdict.confidence:
                    break
                if subset.hits * rule.scope > rule.hits * subset.scope:
                    limit = upper(residue, rule.scope - subset.scope, level)
                    if limit < verdict.confidence:
                        verdict = Verdict(limit, subset)
                        rule.ceiling = min(rule.ceiling, limit)
                        if limit <= floor:
                            return verdict
        rule.verdict = verdict
        return verdict

    def _generalize(self, flank: Flank, above: Reach, bits: int) -> Reach:
        """The most specific side that all these sites fit, given a side that they fit."""
        example = flank.outward[bits.bit_length() - 1]
        depth, sharing, codes = len(above.side.shared), above.sharing, above.following
        while depth < len(example):
            column = flank.column(depth)
            same = column[example[depth]]
            if same & bits != bits:
                following = "".join([code for code in codes or sorted(column) if column[code] & bits])
                natural = self._classes.join(following)
                last = bool(natural) and len(example) == depth + 2 and flank.ending(depth + 1) & bits == bits
                return Reach(Side(example[:depth], natural, last), sharing, following)
            depth, sharing, codes = depth + 1, sharing & same, ""
        return Reach(Side(example), sharing, "")

    def _within(self, rule: Rule, parts: list[int]) -> list[Rule]:
        found = []
        for part in parts:
            if bits := part & rule.bits:
                below = self._unfolded.get(bits)
                if below is None:
                    below = self._unfolded[bits] = Rule(bits, self.sites.words(bits), rule.reaches)
                found.append(below)
        return found

    def _fold(self) -> None:
        self._unfolded.clear()
        self.top.narrower = None
