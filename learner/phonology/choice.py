"""Choosing an affix's allomorph: its tree picks the group, and the alternations join in within that."""

from __future__ import annotations

from collections.abc import Sequence

from wugd.learner.phonology.conditioning import Conditioning
from wugd.learner.phonology.contexts import Rule
from wugd.learner.phonology.id3 import Case
from wugd.learner.phonology.processes import Template, site_at

_FLOOR = 0.02
"""Within a group the tree never rules an allomorph out, so that a strong alternation can overrule it."""
_MAX_REMEMBERED = 512

_Option = tuple[int, float, list[tuple[int, str]]]
"""An allomorph's number, the pull of the triggers inside it, and its alternant for each other rule."""


class Chooser:
    def __init__(self, conditioning: Conditioning, templates: Sequence[Template]) -> None:
        self.conditioning = conditioning
        self._rules: list[Rule] = []
        self._remembered: dict[tuple[tuple[float, ...], tuple[str | None, ...]], dict[str, float]] = {}
        numbers = {text: number for number, text in enumerate(conditioning.allomorphs)}
        self._groups = [
            [
                self._option(numbers[text], row, template)
                for text, row in template.rows.items()
                if text in numbers
            ]
            for template in templates
        ]

    def shares(self, case: Case, left: str | None, right: str | None) -> dict[str, float]:
        """The probability of each allomorph; read-only. A side that is None is not spelled out yet."""
        by_tree = tuple(self.conditioning.tree.shares(case))
        triggers = tuple(
            None
            if (left if rule.side == "left" else right) is None
            else rule.trigger(left or "", right or "")
            for rule in self._rules
        )
        if (by_tree, triggers) not in self._remembered:
            if len(self._remembered) >= _MAX_REMEMBERED:
                self._remembered.clear()
            self._remembered[by_tree, triggers] = self._combined(by_tree, triggers)
        return self._remembered[by_tree, triggers]

    def _combined(self, by_tree: Sequence[float], triggers: Sequence[str | None]) -> dict[str, float]:
        pulls = [
            {} if trigger is None else {x: rule.attraction(trigger, x) for x in rule.alternants}
            for rule, trigger in zip(self._rules, triggers, strict=True)
        ]
        shares = dict.fromkeys(self.conditioning.allomorphs, 0.0)
        for options in self._groups:
            whole = sum([by_tree[number] for number, _, _ in options])
            weights = []
            for number, weight, exposed in options:
                for rule, alternant in exposed:
                    weight *= pulls[rule].get(alternant, 1.0)
                weights.append(weight * (by_tree[number] / whole + _FLOOR))
            total = sum(weights)
            for (number, _, _), weight in zip(options, weights, strict=True):
                shares[self.conditioning.allomorphs[number]] += whole * weight / total
        return shares

    def _option(self, number: int, row: str, template: Template) -> _Option:
        weight, exposed = 1.0, []
        for column, process in template.processes:
            rule, alternant = process.rule, process.alternant(row[column])
            if not (rule and alternant):
                continue
            if trigger := rule.trigger_within(site_at(row, column, "", "")):
                weight *= rule.attraction(trigger, alternant)
            else:
                self._rules += [rule] * (rule not in self._rules)
                exposed.append((self._rules.index(rule), alternant))
        return number, weight, exposed
