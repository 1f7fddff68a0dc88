"""The few rules of a change that a reader should see: those that do its work, and its islands."""

from __future__ import annotations

from typing import NamedTuple

from wugd.learner.generalization.confidence import lower
from wugd.learner.generalization.impugnment import glance
from wugd.learner.generalization.rules import Rule, Rules, Verdict

MAX_CLIMB = 4
"""Steps from a change's most general rule toward a main rule or an island."""
MIN_ISLAND = 3
"""The hits that an island needs."""


class Listed(NamedTuple):
    """`strength` is a rule's score times the words that show its change and that no earlier rule has."""

    rule: Rule
    verdict: Verdict
    strength: float


def main_rules(rules: Rules, most: int) -> list[Listed]:
    """The strongest rule, then the strongest for the words that it leaves out, and so on."""
    words, level = rules.sites.words, rules.limits.confidence
    chosen: list[Listed] = []
    uncovered = rules.plain

    def strength(bits: int, covered: int) -> float:
        count = words(bits & uncovered)
        return count * lower(words(bits), words(covered), level) if count > 1 else 0.0

    while len(chosen) < most and words(uncovered) > 1:
        start = rules.around(uncovered)
        path = [rules.top, start, *(rules.climb(start, strength, MAX_CLIMB) if _flawed(start) else ())]
        path = list(dict.fromkeys(path))
        leader = None
        while path:
            rule = path.pop()
            count = words(rule.bits & uncovered)
            if count > 1 and (leader is None or count * rule.lower > leader.strength):
                verdict = glance(rules, rule)
                if leader is None or count * verdict.confidence > leader.strength:
                    leader = Listed(rule, verdict, count * verdict.confidence)
                if verdict.impugner:
                    path.append(verdict.impugner)
        if leader is None:
            break
        chosen.append(leader)
        uncovered &= ~leader.rule.bits
    return [x for x in chosen if not _redundant(x.rule, x.verdict, chosen)]


def islands(rules: Rules, main: list[Listed], most: int) -> list[Listed]:
    """Islands of reliability: rules more confident than the change's main rule, with different words each."""
    if not main or not _flawed(rules.top):
        return []
    words, level = rules.sites.words, rules.limits.confidence
    chosen: list[Listed] = []
    uncovered, floor = rules.plain, max(0.5, main[0].verdict.confidence)

    def confidence(bits: int, covered: int) -> float:
        fresh = words(bits & uncovered)
        if fresh < MIN_ISLAND or 2 * fresh <= words(bits & rules.plain):
            return 0.0
        return lower(words(bits), words(covered), level)

    def promise(bits: int, covered: int) -> float:
        return words(bits & uncovered) * max(0.0, confidence(bits, covered) - floor) ** 2

    for _ in range(most):
        # A large, fairly reliable class can hold a better island than the most reliable single segment.
        starts = [rules.top, *(rules.climb(rules.top, promise, 1) if most > 1 else ())]
        peaks = [[start, *rules.climb(start, confidence, MAX_CLIMB)][-1] for start in starts]
        rule = max(peaks, key=lambda rule: rule.lower)
        if rule.lower <= floor or not confidence(rule.bits, rule.covered):
            break
        uncovered &= ~rule.bits
        verdict = glance(rules, rule)
        listed = any(rule is x.rule for x in main) or _redundant(rule, verdict, main + chosen)
        if verdict.confidence > floor and not listed:
            chosen.append(Listed(rule, verdict, 0.0))
    return chosen


def _flawed(rule: Rule) -> bool:
    return rule.hits < rule.scope


def _redundant(rule: Rule, verdict: Verdict, others: list[Listed]) -> bool:
    """Whether a rule lies under a more general one that has at least its confidence."""
    return any(
        x.rule is not rule
        and rule.bits & x.rule.bits == rule.bits
        and x.verdict.confidence >= verdict.confidence
        for x in others
    )
