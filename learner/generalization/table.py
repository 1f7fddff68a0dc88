"""Every rule of every cell, as rows of plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from wugd.learner.generalization.generalizer import Generalizer
from wugd.learner.generalization.impugnment import judge
from wugd.learner.generalization.notation import Notation
from wugd.learner.generalization.paradigms import Route
from wugd.learner.generalization.rules import Rule, Rules

MAX_CONTEXTS = 50_000
"""Contexts of its own that are listed for one change, those with most hits first."""


class Row(NamedTuple):
    """One rule. The classes list their heard segments; `left` and `right` are the shared segments."""

    cell: str
    source: str
    rule: str
    old: str
    new: str
    left_class: str
    left: str
    right: str
    right_class: str
    scope: int
    hits: int
    confidence: float
    score: float
    impugner: str


def rows(generalizer: Generalizer, cut_short: Callable[[str], None]) -> Iterator[Row]:
    """The rules, by cell and by change. `cut_short` is told of each change that has too many to list."""
    notation = generalizer.notation
    for route in generalizer.routes():
        mapping = generalizer.mapping(route)
        for place, old in sorted(mapping.counts, key=lambda key: (-mapping.counts[key].total(), key)):
            for rules, found, more in mapping.rivalry(place, old).every_rule(MAX_CONTEXTS):
                yield from (_row(notation, route, rules, rule) for rule in found)
                if more:
                    cut_short(f"{notation.change(rules)} in {';'.join(route[1])}")


def _row(notation: Notation, route: Route, rules: Rules, rule: Rule) -> Row:
    source, cell = route
    score, impugner = judge(rules, rule)
    left, right = rule.left, rule.right
    return Row(
        ";".join(cell),
        "" if source is None else ";".join(source) or "∅",
        notation.rule(rules, rule),
        notation.text(rules.change.old),
        notation.text(rules.change.new),
        " ".join(notation.segments(left)),
        notation.text(left.shared[::-1]) if left.shared else "",
        notation.text(right.shared) if right.shared else "",
        " ".join(notation.segments(right)),
        rule.scope,
        rule.hits,
        round(rule.lower, 4),
        round(score, 4),
        notation.rule(rules, impugner) if impugner else "",
    )
