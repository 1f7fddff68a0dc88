"""How likely a string is by chance, and how alike two strings are (Manning's similarity condition)."""

from __future__ import annotations

from math import log

from wugd.learner.inventory import Inventory
from wugd.learner.morphology.fuzzy import FAR, Distances

_ALPHABET = 30
_CACHE = 200_000
_INSERTION = 3.5
_STRETCH = 1.5
_UNLIKE = 99.0


class Sounds:
    """Segment frequencies, and costs that depend on features alone."""

    def __init__(self, inventory: Inventory) -> None:
        self.distances = Distances(inventory)
        self._inventory = inventory
        self._counts: dict[str, int] = {}
        self._total = 0
        self.chance = _Chances()
        """Each segment's share of running text."""
        self.surprise = _Surprises(self.chance)
        self._vowels: dict[str, bool | None] = {}
        self._likeness: dict[tuple[str, str], float] = {}

    def hear(self, form: str) -> None:
        """Count a form's segments. The shares follow whenever the total has grown by a tenth."""
        counts = self._counts
        for segment in form:
            if segment not in counts:
                counts[segment] = 0
                self._vowels[segment] = self._inventory.is_vowel(segment)
            counts[segment] += 1
        self._total += len(form)
        if self._total > 1.1 * self.chance.total:
            self.chance.total = self._total
            self.chance.update({x: (n + 3) / (self._total + 3 * _ALPHABET) for x, n in counts.items()})
            self.surprise.clear()

    def spelling(self, text: str) -> float:
        """The cost of a string's segments, taken one by one."""
        return sum(map(self.surprise.__getitem__, text))

    def contexts(self, form: str) -> list[str]:
        """What a suffix starting at each place follows: the last vowel, and whether it is adjacent.

        A symbol with no features is a context of its own.
        """
        vowels, nearest, contexts = self._vowels, "", [""]
        for segment in form:
            vowel = vowels[segment] if segment in vowels else self._inventory.is_vowel(segment)
            if vowel:
                nearest = segment + "."
            contexts.append(nearest if vowel is False else segment)
        return contexts

    def onset(self, segment: str) -> str:
        """What a prefix precedes: a vowel, a consonant, or a symbol with no features."""
        vowel = self._inventory.is_vowel(segment)
        return "> " + (segment if vowel is None else "V" if vowel else "C")

    def substitution(self, one: str, other: str) -> float:
        """The cost of one segment standing for another: it grows with the features that differ."""
        distance = self.distances[one + other]
        return 4.0 if distance == FAR else min(1.4 + 0.6 * distance, 6.0)

    def variation(self, known: str, new: str) -> float:
        """The cost of `new` as a variant of the affix `known`: changed segments, or one more at an edge."""
        cost = self._likeness.get((known, new))
        if cost is None:
            short, long = sorted((known, new), key=len)
            extra = len(long) - len(short)
            if not extra:
                cost = self._changes(short, long)
            elif extra == 1:
                cost = min(self._changes(short, long[1:]), 1 + self._changes(short, long[:-1]))
                cost += 4.5 if long is new else 2.0
            else:
                cost = _UNLIKE
            if len(self._likeness) > _CACHE:
                self._likeness.clear()
            if self._vowels.keys() >= set(new):
                self._likeness[known, new] = cost
        return cost

    def _changes(self, one: str, other: str) -> float:
        """Segment for segment. Harmony changes many alike, so a repeated change is paid once."""
        changes = {a + b: None for a, b in zip(one, other, strict=True) if a != b}
        if len(changes) > 1 + len(one) // 3:
            return _UNLIKE
        return 0.2 * len(one) + sum(self.substitution(*pair) for pair in changes)

    def edits(self, old: str, new: str, beside: str, deletion: float = _INSERTION) -> float:
        """The cost of the cheapest edits. A copy of a segment `beside` them only stretches a melody."""
        row = [0.0]
        added = [_STRETCH if b in beside else _INSERTION for b in new]
        for cost in added:
            row.append(row[-1] + cost)
        for a in old:
            lost = min(_STRETCH, deletion) if a in beside else deletion
            last, row = row, [row[0] + lost]
            for j, b in enumerate(new):
                kept = last[j] + (self.substitution(a, b) if a != b else 0.0)
                row.append(min(kept, last[j + 1] + lost, row[j] + added[j]))
        return row[-1]


class _Chances(dict[str, float]):
    total = 0

    def __missing__(self, segment: str) -> float:
        return 3 / (self.total + 3 * _ALPHABET)


class _Surprises(dict[str, float]):
    def __init__(self, chances: _Chances) -> None:
        self._chances = chances

    def __missing__(self, segment: str) -> float:
        surprise = self[segment] = -log(self._chances[segment])
        return surprise
