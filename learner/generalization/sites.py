"""The places in the bases where a change could apply, indexed by bit sets.

Bit n of a set stands for site n. A context is the AND of a few sets, and its scope a count of bits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from wugd.learner.generalization.change import EDGE, Pair, Place, starts, surroundings
from wugd.learner.generalization.classes import Classes

FULL_EFFORT = 8192
"""Beyond this many sites a set of them costs more, so the caps of searches shrink in proportion."""
_BATCH = 512


class Side(NamedTuple):
    """One side of a context, read outward from the change.

    First come the `shared` segments, which may end in the boundary. Then, if `natural` is not 0, one segment
    of that class. Then anything.
    """

    shared: str
    natural: int

    def matches(self, outward: str, classes: Classes) -> bool:
        shared, natural = self
        if not outward.startswith(shared):
            return False
        return not natural or classes.mask(outward[len(shared)]) & natural == natural


class Flank:
    """What stands on one side of each site."""

    def __init__(self, classes: Classes) -> None:
        self.outward: list[str] = []
        self._classes = classes
        self._columns: list[dict[str, int]] = []
        self._filled: list[int] = []
        self._by_class: dict[tuple[int, int], int] = {}
        self._cuts: dict[int, list[int]] = {}

    def grown(self) -> None:
        self._cuts.clear()
        self._by_class.clear()

    def column(self, depth: int) -> dict[str, int]:
        """The sites by the segment at this distance, in order of first appearance."""
        while len(self._columns) <= depth:
            self._columns.append({})
            self._filled.append(0)
        column = self._columns[depth]
        if self._filled[depth] < len(self.outward):
            for start in range(self._filled[depth], len(self.outward), _BATCH):
                batch: dict[str, int] = {}
                for bit, outward in enumerate(self.outward[start : start + _BATCH]):
                    if depth < len(outward):
                        code = outward[depth]
                        batch[code] = batch.get(code, 0) | 1 << bit
                for code, bits in batch.items():
                    column[code] = column.get(code, 0) | bits << start
            self._filled[depth] = len(self.outward)
        return column

    def path(self, outward: str, sites: int) -> Iterator[tuple[int, int]]:
        """Each distance at which some of these sites part from `outward`, with those that got so far."""
        for depth, code in enumerate(outward):
            further = sites & self.column(depth).get(code, 0)
            if further != sites:
                yield depth, sites
            if not further:
                return
            sites = further
        yield len(outward), sites

    def of_class(self, depth: int, natural: int) -> int:
        """The sites with a segment of this class at this distance."""
        bits = self._by_class.get((depth, natural))
        if bits is None:
            column = self.column(depth)
            codes = self._classes.members(natural, "".join(column))
            bits = self._by_class[depth, natural] = sum(map(column.__getitem__, codes))
        return bits

    def cuts(self, depth: int) -> list[int]:
        """The sets of sites that one feature value or one segment picks out at this distance."""
        if depth not in self._cuts:
            column = self.column(depth)
            subsets = self._classes.subsets("".join(column))
            self._cuts[depth] = [*(sum(map(column.__getitem__, x)) for x in subsets), *column.values()]
        return self._cuts[depth]


Window = tuple[str, str]
"""The few segments before and after a site, in reading order, with the boundary if it is that near."""


class Sites:
    """Every site of `old` at one place in the bases of a list of pairs, and what became of it in the form.

    A base can have several internal sites. They are followed by a guard bit, into which adding `all` carries
    when any of them is set, so that `words` counts the base once.
    """

    def __init__(self, place: Place, old: str, width: int, classes: Classes) -> None:
        self.place: Place = place
        self.old = old
        self.width = width
        self.flanks = Flank(classes), Flank(classes)
        self.all = 0
        self.outcomes: dict[Window, dict[str | None, int]] = {}
        """The sites by their window and by what the form has there; None if it differs further away."""
        self.pairs: list[Pair] = []
        """The pair of each bit."""
        self.words: Callable[[int], int] = self._count_guards if place == "internal" else int.bit_count
        """How many pairs have one of a set of sites."""
        self._guards = 0
        self._read = 0

    def extend(self, pairs: Sequence[Pair]) -> bool:
        """Index the pairs appended since the last call, and say whether any had a site."""
        before, old = len(self.pairs), self.old
        fresh = [pair for pair in pairs[self._read :] if old in pair.base]
        self._read = len(pairs)
        for start in range(0, len(fresh), _BATCH):
            self._index(fresh[start : start + _BATCH])
        if len(self.pairs) == before:
            return False
        for flank in self.flanks:
            flank.grown()
        return True

    def afford(self, cap: int) -> int:
        """A cap on a search, cut down for many sites, but not below a sixteenth."""
        return max(cap // 16, min(cap, cap * FULL_EFFORT // (len(self.pairs) or 1)))

    def fitting(self, left: Side, right: Side) -> int:
        """The sites in a context."""
        bits = self.all
        for flank, (shared, natural) in zip(self.flanks, (left, right), strict=True):
            for depth, code in enumerate(shared):
                bits &= flank.column(depth).get(code, 0)
            if natural:
                bits &= flank.of_class(len(shared), natural)
        return bits

    def without(self, bits: int, others: int) -> Iterator[Pair]:
        """The pairs that have one of `bits` and none of `others`, in the order heard."""
        if self._guards:
            bits, others = (bits + self.all) & self._guards, (others + self.all) & self._guards
        bits &= ~others
        while bits:
            lowest = bits & -bits
            yield self.pairs[lowest.bit_length() - 1]
            bits ^= lowest

    def window(self, left: str, right: str) -> Window:
        return left[: self.width][::-1], right[: self.width]

    def _count_guards(self, bits: int) -> int:
        return ((bits + self.all) & self._guards).bit_count()

    def _index(self, pairs: Sequence[Pair]) -> None:
        lefts, rights = (flank.outward for flank in self.flanks)
        offset, sites, guards = len(self.pairs), 0, 0
        outcomes: dict[tuple[Window, str | None], int] = {}
        for pair in pairs:
            found = starts(self.place, self.old, pair.base)
            for start in found:
                left, right = surroundings(pair.base, start, len(self.old))
                bit = 1 << len(self.pairs) - offset
                key = self.window(left, right), self._outcome(left, right, pair.form)
                outcomes[key] = outcomes.get(key, 0) | bit
                sites |= bit
                lefts.append(left)
                rights.append(right)
                self.pairs.append(pair)
            if found and self.place == "internal":
                guards |= 1 << len(self.pairs) - offset
                lefts.append("")
                rights.append("")
                self.pairs.append(pair)
        self.all |= sites << offset
        self._guards |= guards << offset
        for (window, outcome), bits in outcomes.items():
            known = self.outcomes.setdefault(window, {})
            known[outcome] = known.get(outcome, 0) | bits << offset

    def _outcome(self, left: str, right: str, form: str) -> str | None:
        before, after = left[self.width :][::-1], right[self.width :]
        form = EDGE + form + EDGE
        if len(before) + len(after) <= len(form) and form.startswith(before) and form.endswith(after):
            return form[len(before) : len(form) - len(after)]
        return None
