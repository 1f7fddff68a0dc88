"""The best path from one allomorph of a stem to another, as edits that another stem could undergo."""

from __future__ import annotations

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from wugd.learner.phonology.sounds import ZERO, Sounds
from wugd.learner.sequences import shared_edges

_MAX_EDITS = 2
_MAX_LENGTH = 5
_MAX_OFFSET = 3
_MAX_ALIGNED = 12


class Place(NamedTuple):
    """Where in a stem: `offset` segments from its `start` or `end`, or at its last `vowel`."""

    anchor: str
    offset: int = 0

    def span(self, stem: str, length: int, sounds: Sounds) -> tuple[int, int] | None:
        """The stretch of this length in a stem, if the stem has it."""
        start = self.offset if self.anchor == "start" else len(stem) - self.offset - length
        if self.anchor == "vowel":
            start = len(stem) - 1
            while start >= 0 and not sounds.is_vowel(stem[start]):
                start -= 1
            start += 1 - length
        return (start, start + length) if start >= 0 and start + length <= len(stem) > length else None


class Edit(NamedTuple):
    place: Place
    old: str
    new: str


def edits(source: str, target: str, sounds: Sounds) -> tuple[Edit, ...] | None:
    """What turns one stem into the other. None if they are too far apart for phonology."""
    found = []
    for start, end, new in differences(source, target, sounds.vowels):
        old, tail = source[start:end], source[end:]
        if max(len(old), len(new)) > _MAX_LENGTH or len(old) == len(source):
            return None
        if tail and old and new and sounds.vowels.issuperset(old) and sounds.vowels.isdisjoint(tail):
            place = Place("vowel")
        elif len(tail) <= _MAX_OFFSET and (len(tail) <= start or not tail):
            place = Place("end", len(tail))
        elif start <= _MAX_OFFSET:
            place = Place("start", start)
        else:
            return None
        found.append(Edit(place, old, new))
    return tuple(found) if len(found) <= _MAX_EDITS else None


@lru_cache(maxsize=1 << 13)
def differences(source: str, target: str, vowels: frozenset[str]) -> tuple[tuple[int, int, str], ...]:
    """Each stretch of the source that the best path replaces, with its replacement.

    >>> differences("kukka", "kuki", frozenset("aiu"))
    ((3, 5, 'i'),)
    """
    left, right = shared_edges(source, target)
    old, new = source[left : len(source) - right], target[left : len(target) - right]
    if len(old) == len(new) and _skeleton(old, vowels) == _skeleton(new, vowels):
        runs = groupby(enumerate(old), key=lambda x: (x[1] == new[x[0]], x[1] in vowels))
        spans = [[place for place, _ in run] for (same, _), run in runs if not same]
        return tuple((left + x[0], left + x[-1] + 1, new[x[0] : x[-1] + 1]) for x in spans)
    if set(old).isdisjoint(new) or max(len(old), len(new)) > _MAX_ALIGNED:
        return ((left, left + len(old), new),) if old or new else ()
    found = []
    for same, run in groupby(_align(old, new, vowels), key=lambda pair: pair[0] == pair[1]):
        before, after = ("".join(side).replace(ZERO, "") for side in zip(*run, strict=True))
        if not same:
            found.append((left, left + len(before), after))
        left += len(before)
    return tuple(found)


def _skeleton(string: str, vowels: frozenset[str]) -> list[bool]:
    return [segment in vowels for segment in string]


def _align(source: str, target: str, vowels: frozenset[str]) -> list[tuple[str, str]]:
    """The cheapest alignment with zeros. A vowel is never matched with a consonant."""

    def swap(one: str, other: str) -> int:
        return 0 if one == other else 3 if (one in vowels) == (other in vowels) else 5

    costs = [[2 * (i + j) for j in range(len(target) + 1)] for i in range(len(source) + 1)]
    for i, one in enumerate(source):
        above, row = costs[i], costs[i + 1]
        for j, other in enumerate(target):
            row[j + 1] = min(above[j] + swap(one, other), above[j + 1] + 2, row[j] + 2)
    pairs = []
    i, j = len(source), len(target)
    while i or j:
        if i and j and costs[i][j] == costs[i - 1][j - 1] + swap(source[i - 1], target[j - 1]):
            i, j = i - 1, j - 1
            pairs.append((source[i], target[j]))
        elif i and costs[i][j] == costs[i - 1][j] + 2:
            i -= 1
            pairs.append((source[i], ZERO))
        else:
            j -= 1
            pairs.append((ZERO, target[j]))
    return pairs[::-1]
