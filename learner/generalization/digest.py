"""The few rules of a change that a reader should see: those that do its work, and its islands of reliability."""

from __future__ import annotations

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from wugd.learner.generalization.rules import Rule, Rules

MAX_MAIN = 3
MAX_ISLANDS = 3
MIN_ISLAND = 3
"""The hits that an island needs."""


class Digest(NamedTuple):
    main: list[tuple[float, Rule]]
    """Each with its strength: its confidence times the words that show the change and that no earlier one has."""
    islands: list[Rule]


def digest(rules: Rules, steps: int) -> Digest:
    """Choose among the rules met in `steps` steps down toward strength, and as many toward confidence."""
    words, plain = rules.sites.words, rules.plain
    pool = {rules.top: None}
    _explore(rules, pool, steps, lambda rule: words(rule.bits & plain) * rules.judge(rule).confidence)
    main = _cover(rules, list(pool))
    if steps > 1 and rules.top.hits < rules.top.scope:
        pool |= dict.fromkeys(rules.settle(x) for x in rules.by_segment(rules.top) if x.hits >= MIN_ISLAND)
    _explore(rules, pool, steps, lambda rule: rule.lower)
    return Digest(main, _islands(rules, list(pool), [rule for _, rule in main]))


def _explore(rules: Rules, pool: dict[Rule, None], steps: int, merit: Callable[[Rule], float]) -> None:
    queue = [(-merit(rule), rule.bits, rule) for rule in pool if rule.hits < rule.scope]
    heapify(queue)
    for _ in range(steps):
        if not queue:
            return
        for rule in rules.narrower(heappop(queue)[2]):
            if rule.hits > 1 and rule not in pool:
                pool[rules.settle(rule)] = None
                if rule.hits < rule.scope:
                    heappush(queue, (-merit(rule), rule.bits, rule))


def _cover(rules: Rules, pool: list[Rule]) -> list[tuple[float, Rule]]:
    chosen: list[tuple[float, Rule]] = []
    uncovered = rules.plain
    while len(chosen) < MAX_MAIN:
        counts = {rule: count for rule in pool if (count := rules.sites.words(rule.bits & uncovered)) > 1}
        strength, leader = 0.0, None
        for rule in sorted(counts, key=lambda rule: (-counts[rule] * rule.lower, -rule.hits, rule.bits)):
            if counts[rule] * rule.lower <= strength:
                break
            if rules.exceeds(rule, strength / counts[rule]):
                strength, leader = counts[rule] * rules.judge(rule).confidence, rule
        if leader is None:
            break
        chosen.append((strength, leader))
        uncovered &= ~leader.bits
    return chosen


def _islands(rules: Rules, pool: list[Rule], main: list[Rule]) -> list[Rule]:
    """The most confident rules that beat the main rule and that, for the most part, share no hits."""
    if not main:
        return []
    words = rules.sites.words
    floor = max(0.5, rules.judge(main[0]).confidence)
    islands: list[Rule] = []
    taken = 0
    for rule in sorted(pool, key=lambda rule: (-rule.lower, -rule.hits, rule.bits)):
        if rule.lower <= floor or len(islands) == MAX_ISLANDS:
            break
        fresh = words(rule.bits & rules.plain & ~taken)
        if fresh < MIN_ISLAND or 2 * fresh <= words(rule.bits & rules.plain) or rule in main:
            continue
        if not any(rule.bits & x.bits == rule.bits and rules.judge(x).confidence >= rule.lower for x in main):
            if rules.judge(rule).impugner is None:
                islands.append(rule)
                taken |= rule.bits
    return islands
