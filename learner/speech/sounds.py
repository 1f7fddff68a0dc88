"""Vowels, consonants, and how alike two segments are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

from wugd.learner.inventory import Inventory
from wugd.learner.vowels import induce_vowels

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

# Features are found by how their names begin, so that a table's `voice` serves as well as `voi`.
_CLASSES = ("voi", "son", "cor lab ant", "cont nas", "stri", "son voi", "cor cont son")
_QUALITIES = ("back", "round", "hi")
VOICING, SONORITY, PLACE, MANNER, _, SONORITY_AND_VOICING, _ = range(len(_CLASSES))
_ENOUGH_NEIGHBOURS = 20


class Memo(dict[K, V], Generic[K, V]):
    """A dictionary that works out what it lacks, and starts afresh when it holds `most` values."""

    def __init__(self, make: Callable[[K], V], most: int = 50_000) -> None:
        self._make, self._most = make, most

    def __missing__(self, key: K) -> V:
        value = self._make(key)
        if len(self) >= self._most:
            self.clear()
        self[key] = value
        return value


def unexpected(inventory: Inventory, forms: Sequence[str]) -> frozenset[str]:
    """The symbols whose features do not say what these forms show.

    They are the vowels of a script without features, and letters such as `y` that the IPA takes for a
    vowel and a spelling uses between vowels.
    """
    known = {x: inventory.is_vowel(x) for x in sorted(set("".join(forms)) - {" "})}
    vowels = {x for x, vowel in known.items() if vowel}
    found = induce_vowels(forms, known) - vowels if None in known.values() else set()
    beside: Counter[str] = Counter()
    beside_vowels: Counter[str] = Counter()
    for (a, b), count in Counter(pairwise(" ".join(forms))).items():
        if a != b and " " not in (a, b):
            for one, other in ((a, b), (b, a)):
                beside[one] += count
                beside_vowels[one] += count * (other in vowels)
    glides = {x for x in vowels if beside[x] >= _ENOUGH_NEIGHBOURS and beside_vowels[x] > 0.75 * beside[x]}
    return frozenset(found | glides)


class Sounds:
    """The segments, as far as a change needs to know them. Those in `odd` swap vowel for consonant."""

    def __init__(self, inventory: Inventory, odd: frozenset[str]) -> None:
        self._inventory, self.odd = inventory, odd
        self.segments = tuple(inventory.heard)
        self.features = inventory.features
        self._kinds = Memo[int, str](lambda code: self._kind(chr(code)))
        self._masked = Memo[int, str](lambda code: "C" if self._kinds[code] == "C" else chr(code))
        self._blurred = Memo[int, str](lambda code: "\0" if self._kinds[code] == "V" else chr(code))
        self._vowels = Memo[int, str](lambda code: chr(code) if self._kinds[code] == "V" else "")
        self.likeness = Memo[str, float](self._likeness)
        """For a string of two segments: from 0 when they are unrelated to 1 when they are the same."""
        self.shift = Memo[str, "str | None"](self._shift)
        """For a string of three segments: the one that is to the third as the second is to the first."""
        self.classes = Memo[str, tuple[int, ...]](lambda x: self._values(x, _CLASSES))
        """A segment's natural classes, as numbers that are equal within a class."""
        self.qualities = Memo[str, tuple[int, ...]](lambda x: self._values(x, _QUALITIES))
        """A vowel's backness, rounding and height, in the same way."""

    def skeleton(self, form: str) -> str:
        """`C` for each consonant and `V` for each vowel."""
        return form.translate(self._kinds)

    def template(self, form: str) -> str:
        """The form with `C` for each consonant."""
        return form.translate(self._masked)

    def blur(self, form: str) -> str:
        """The form with all vowels alike."""
        return form.translate(self._blurred)

    def vowels(self, form: str) -> str:
        return form.translate(self._vowels)

    def _kind(self, segment: str) -> str:
        if segment == " ":
            return " "
        return "V" if bool(self._inventory.is_vowel(segment)) != (segment in self.odd) else "C"

    def _values(self, segment: str, groups: Sequence[str]) -> tuple[int, ...]:
        values = self.features(segment) if segment else None
        if values is None:
            return (ord(self.skeleton(segment) or "#"),) * len(groups)
        named = list(zip(map(str.lower, self._inventory.names), values, strict=True))
        starts = (tuple(group.split()) for group in groups)
        return tuple(hash(tuple(x + 2 for name, x in named if name.startswith(start))) for start in starts)

    def _likeness(self, pair: str) -> float:
        kind, other = map(self.skeleton, pair)
        if pair[0] == pair[1] or kind != other:
            return float(kind == other)
        ones, others = map(self.features, pair)
        if ones is None or others is None:
            return 0.5 if kind == "V" else 0.1
        near = 0.9 * 0.75 ** sum(x != y for x, y in zip(ones, others, strict=True))
        return 0.3 + 0.65 * near if kind == "V" else near

    def _shift(self, three: str) -> str | None:
        old, new, start = map(self.features, three)
        if not (old and new and start) or old == new:
            return None
        goal = tuple(z if x == y else y for x, y, z in zip(old, new, start, strict=True))
        if goal == start:
            return three[2]
        return next((x for x in self.segments if self.features(x) == goal), None)
