"""Matching that ignores a set amount of phonology (Albro 1997, 4.2.1)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from wugd.learner.inventory import Inventory

FAR = 99
"""The distance between two segments when either has no features."""


class Laxity(NamedTuple):
    """What is ignored: feature changes per segment; insertions or deletions, and metatheses, per morph."""

    features: int = 0
    insertions: int = 0
    metatheses: int = 0


class Edit(NamedTuple):
    """One step of a best path: `old` becomes `new` at this place in the first string."""

    place: int
    old: str
    new: str


class Distances(dict[str, int]):
    """The number of features that differ, for a string of two segments."""

    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory

    def __missing__(self, pair: str) -> int:
        one, other = map(self._inventory.features, pair)
        if pair[0] == pair[1]:
            distance = 0
        elif one is None or other is None:
            distance = FAR
        else:
            distance = max(1, sum(a != b for a, b in zip(one, other, strict=True)))
        if pair[0] in self._inventory.heard and pair[1] in self._inventory.heard:
            self[pair] = distance
        return distance


class Matcher:
    """Fuzzy matching at one laxity, by dynamic programming over the edits still allowed."""

    def __init__(self, distances: Distances, laxity: Laxity) -> None:
        self.laxity = laxity
        self._distances = distances
        self.occurrences = lru_cache(maxsize=50_000)(self._occurrences)

    def best_path(self, one: str, other: str) -> tuple[Edit, ...] | None:
        """The cheapest edits that turn `one` into `other`, or None if the laxity does not allow it."""
        found = self._paths(one, other, 0).get(len(other))
        return None if found is None else found[1]

    def contains(self, form: str, pattern: str) -> bool:
        return pattern in form or (any(self.laxity) and bool(self.occurrences(pattern, form)))

    def _occurrences(self, pattern: str, form: str) -> list[tuple[int, int]]:
        """The stretches of `form` that match `pattern`, the closest first."""
        size, distances, laxity = len(pattern), self._distances, self.laxity
        found = []
        if laxity.insertions or laxity.metatheses:
            for start in range(len(form)):
                for end, (cost, edits) in self._paths(pattern, form, start).items():
                    if 2 * sum(not (e.old and e.new) for e in edits) < size and end > start:
                        found.append((cost, start, end))
        else:
            for start in range(len(form) - size + 1):
                cost = 0
                for a, b in zip(pattern, form[start:], strict=False):
                    if a != b:
                        cost += (distance := distances[a + b])
                        if distance > laxity.features:
                            break
                else:
                    found.append((cost, start, start + size))
        return [(start, end) for _, start, end in sorted(found)]

    def _paths(self, pattern: str, form: str, start: int) -> dict[int, tuple[int, tuple[Edit, ...]]]:
        """For each end, the cheapest way to match all of `pattern` to the form from `start`."""
        most = self.laxity
        dear = most.features + 1
        rows: list[dict[tuple[int, int, int], tuple[int, tuple[Edit, ...]]]] = [{} for _ in pattern + " "]
        rows[0][start, 0, 0] = (0, ())

        def offer(row: int, state: tuple[int, int, int], cost: int, edits: tuple[Edit, ...]) -> None:
            if state not in rows[row] or cost < rows[row][state][0]:
                rows[row][state] = (cost, edits)

        for i, row in enumerate(rows):
            for used in range(most.insertions):
                for (j, gaps, swaps), (cost, edits) in list(row.items()):
                    if gaps == used and j < len(form):
                        offer(i, (j + 1, gaps + 1, swaps), cost + dear, (*edits, Edit(i, "", form[j])))
            if i == len(pattern):
                break
            old, pair = pattern[i], pattern[i : i + 2]
            for (j, gaps, swaps), (cost, edits) in row.items():
                if j < len(form) and (distance := self._distances[old + form[j]]) <= most.features:
                    step = (Edit(i, old, form[j]),) if distance else ()
                    offer(i + 1, (j + 1, gaps, swaps), cost + distance, edits + step)
                if gaps < most.insertions:
                    offer(i + 1, (j, gaps + 1, swaps), cost + dear, (*edits, Edit(i, old, "")))
                if swaps < most.metatheses and len(pair) == 2 and form[j : j + 2] == pair[::-1]:
                    offer(i + 2, (j + 2, gaps, swaps + 1), cost + dear, (*edits, Edit(i, pair, pair[::-1])))
        ends: dict[int, tuple[int, tuple[Edit, ...]]] = {}
        for (end, _, _), found in rows[-1].items():
            ends[end] = min(ends.get(end, found), found)
        return ends
