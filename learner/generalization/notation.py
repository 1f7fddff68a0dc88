"""Rules as the paper writes them, with a short description of each class."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from wugd.learner.generalization.change import EDGE, Pair
from wugd.learner.generalization.classes import Classes
from wugd.learner.generalization.repairs import Repair
from wugd.learner.generalization.rules import Reach, Rule, Rules
from wugd.learner.generalization.sites import Flank, Side
from wugd.learner.inventory import Inventory

WELL_ATTESTED = 30
"""With this many sites, a class need not be told apart from segments that never stand in its position."""
_MAX_MEMO = 20_000
_SPELLED_OUT = {"voi": "voice"}


class Notation:
    def __init__(self, inventory: Inventory, classes: Classes, *, ipa: bool) -> None:
        self._inventory = inventory
        self._classes = classes
        self._names = [_SPELLED_OUT.get(name, name) if ipa else name for name in inventory.names]
        self._bits: dict[tuple[int, int, bool], int] = {
            bound: 1 << bit for bit, bound in enumerate(classes.bounds)
        }
        self.pair = lru_cache(_MAX_MEMO)(self._pair)
        self._describe = lru_cache(_MAX_MEMO)(self._shorten)

    def text(self, coded: str) -> str:
        """A string of segments: `#` is the boundary, `␣` the space between words and `∅` nothing."""
        return self._inventory.text(coded).replace(EDGE, "#").replace(" ", "␣") or "∅"

    def change(self, rules: Rules) -> str:
        return f"{self.text(rules.change.old)} → {self.text(rules.change.new)}"

    def rule(self, rules: Rules, rule: Rule) -> str:
        """Such as `∅ → t / [-voice] __ #`. Anything may stand beyond a side that does not end in `#`."""
        before, after = rules.sites.flanks
        left, right = rule.reaches
        context = [*reversed(self._side(left, before, -1)), "__", *self._side(right, after, 1)]
        return f"{self.change(rules)} / {' '.join(context)}"

    def _pair(self, pair: Pair) -> str:
        return f"{self._inventory.text(pair.base)} ~ {self._inventory.text(pair.form)}"

    def repair(self, repair: Repair) -> str:
        return f"{self.text(repair.illicit)} → {self.text(repair.repaired)}"

    def segments(self, side: Side) -> list[str]:
        """The heard segments in a side's class."""
        codes = self._classes.members(side.natural, "".join(self._inventory.heard)) if side.natural else ""
        return sorted(map(self.text, codes))

    def _side(self, reach: Reach, flank: Flank, order: int) -> list[str]:
        side = reach.side
        segments = side.shared.removesuffix(EDGE)
        parts = [self.text(segments[::order])] if segments else []
        if side.natural:
            others: Iterable[str] = self._inventory.heard
            if reach.sharing.bit_count() >= WELL_ATTESTED:
                others = [x for x, bits in flank.column(len(side.shared)).items() if bits & reach.sharing]
            if described := self._describe(side.natural, "".join(others)):
                parts.append(f"[{described}]")
        return parts if segments == side.shared else [*parts, "#"]

    def _shorten(self, natural: int, codes: str) -> str:
        """A few of a class's feature values that keep out those of these segments that are not in it."""
        outsiders = [x for x in set(map(self._classes.mask, codes)) if x and x & natural != natural]
        terms = [
            (text, sum([1 << n for n, mask in enumerate(outsiders) if mask & bits != bits]))
            for text, bits in self._terms(natural)
        ]
        everyone = remaining = (1 << len(outsiders)) - 1
        chosen: list[int] = []
        while remaining:
            gains = [((barred & remaining).bit_count(), text[0] != "±") for text, barred in terms]
            chosen.append(gains.index(max(gains)))
            remaining &= ~terms[chosen[-1]][1]
        for needless in list(chosen):
            barred = 0
            for n in chosen:
                barred |= terms[n][1] if n != needless else 0
            if barred == everyone:
                chosen.remove(needless)
        return ", ".join(terms[n][0] for n in sorted(chosen))

    def _terms(self, natural: int) -> list[tuple[str, int]]:
        """What a class says of each feature, as text and as bounds. `±` is any value but unspecified."""
        terms = []
        for feature, (name, scale) in enumerate(zip(self._names, self._classes.scales, strict=True)):
            lows = [x for x in scale if natural & self._bits[feature, x, True]]
            if not lows:
                continue
            low = lows[-1]
            high = next(x for x in scale if natural & self._bits[feature, x, False])
            if scale[-1] <= 1:
                text = ("±" if low < high else "+" if low else "-") + name
            elif low == high:
                text = f"{name}={low}"
            elif high == scale[-1]:
                text = f"±{name}" if low == scale[0] else f"{name}≥{low}"
            else:
                text = f"{name}≤{high}" if low == scale[0] else f"{low}≤{name}≤{high}"
            terms.append((text, self._bits[feature, low, True] | self._bits[feature, high, False]))
        return terms
