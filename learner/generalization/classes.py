"""Natural classes as bit masks.

A feature's values are ordered, and a class keeps the range of each feature that all its members specify.
Each bit of a class is one bound, `feature ≥ value` or `feature ≤ value`. A segment's mask has every bound that
it meets, so the smallest class that holds two segments is the AND of their masks. 0 is no class at all.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from wugd.learner.features import FeatureTable
from wugd.learner.generalization.change import EDGE
from wugd.learner.inventory import Inventory

_MAX_MEMO = 50_000


class Bound(NamedTuple):
    feature: int
    value: int
    at_least: bool


class Classes:
    """The natural classes of one feature system."""

    def __init__(self, inventory: Inventory, table: FeatureTable | None) -> None:
        self._inventory = inventory
        self.scales: list[list[int]] = [
            sorted({row[feature] for row in table.rows.values() if row[feature] >= 0}) if table else [0, 1]
            for feature in range(len(inventory.names))
        ]
        """The values that each feature takes."""
        self.bounds = [
            Bound(feature, value, at_least)
            for feature, scale in enumerate(self.scales)
            for value in scale
            for at_least in (True, False)
        ]
        self._masks: dict[str, int] = {EDGE: 0}
        self._flags: dict[str, int] = {}
        self._meeting = [0] * len(self.bounds)
        self._joins: dict[str, int] = {}
        self._splits: dict[str, list[str]] = {}

    def mask(self, code: str) -> int:
        """The bounds that a segment meets: none if it has no features."""
        mask = self._masks.get(code)
        if mask is None:
            values, mask = self._inventory.features(code), 0
            for bit, (feature, value, at_least) in enumerate(self.bounds if values else ()):
                own = values[feature] if values else -1
                if own >= 0 and (own >= value if at_least else own <= value):
                    mask |= 1 << bit
            # The code of a long segment met only in a question may later stand for another.
            if code in self._inventory.heard or self._inventory.segment(code) == code:
                self._masks[code] = mask
        return mask

    def members(self, natural: int, codes: Iterable[str]) -> list[str]:
        """Those of the segments that are in a class."""
        mask = self.mask
        return [code for code in codes if mask(code) & natural == natural]

    def join(self, codes: str) -> int:
        """The smallest class that holds these heard segments."""
        natural = self._joins.get(codes)
        if natural is None:
            if len(self._joins) > _MAX_MEMO:
                self._joins.clear()
            natural = -1
            for code in codes:
                natural &= self.mask(code)
            self._joins[codes] = natural
        return natural

    def split(self, codes: str) -> list[str]:
        """The largest proper subsets of these heard segments that a class or a single segment picks out."""
        parts = self._splits.get(codes)
        if parts is None:
            if len(self._splits) > _MAX_MEMO:
                self._splits.clear()
            flags = [self._flags.get(code) or self._flag(code) for code in codes]
            whole = sum(flags)
            kept: list[int] = []
            covered = 0
            for part in sorted(
                {whole & x for x in self._meeting} - {0, whole}, key=int.bit_count, reverse=True
            ):
                if part & ~covered or all(part & larger != part for larger in kept):
                    kept.append(part)
                    covered |= part
            flagged = list(zip(codes, flags, strict=True))
            parts = ["".join([code for code, flag in flagged if flag & part]) for part in kept]
            parts += [code for code, flag in flagged if not flag & covered]
            self._splits[codes] = parts
        return parts

    def _flag(self, code: str) -> int:
        flag = self._flags[code] = 1 << len(self._flags)
        mask = self.mask(code)
        for bit in range(len(self.bounds)):
            if mask >> bit & 1:
                self._meeting[bit] |= flag
        return flag
