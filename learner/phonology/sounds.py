"""The segments heard, seen as members of natural classes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wugd.learner.inventory import Inventory
from wugd.learner.phonology.induction import induce_classes
from wugd.learner.vowels import induce_vowels

# Noncharacters, which the inventory never uses as codes.
EDGE = "\ufffe"
"""The edge of the word."""
ZERO = "\uffff"
"""The zero that aligns one allomorph with a longer one."""

_MAX_NAMED = 48
_MAX_INDUCED = 128
_PUNCTUATION = frozenset(" -.,!?'’")


class Sounds:
    """Classes of segments, from their features or else from their distribution in `forms`.

    A segment's *profile* has one bit per class that holds it: first the natural classes, then the edge
    of the word and single segments. `segments` lists the codes heard, the commonest first.
    """

    def __init__(self, inventory: Inventory, segments: Sequence[str], forms: Sequence[str]) -> None:
        self._inventory = inventory
        self.segments = tuple(segments)
        self.featureless = frozenset(x for x in segments if inventory.features(x) is None) - _PUNCTUATION
        known = {x: bool(inventory.is_vowel(x)) for x in segments if inventory.is_vowel(x) is not None}
        if known:
            known |= {x: False for x in segments if x not in known and x not in self.featureless}
        for letter in "yY" if known.get("y") and _is_glide("y", forms, known) else "":
            known[letter] = False
        letters = [x for x in segments[:_MAX_INDUCED] if x not in _PUNCTUATION]
        self.vowels = frozenset(x for x, vowel in known.items() if vowel)
        self.induced: list[frozenset[str]] = []
        """The classes found by distribution, vowels and consonants aside."""
        self.guessed = any(x not in known for x in letters)
        """Whether distribution had to tell any vowel from a consonant."""
        if self.guessed:
            self.vowels |= induce_vowels(forms, known | dict.fromkeys(_PUNCTUATION, False) if known else {})
            self.vowels -= _PUNCTUATION
            if 4 * len(self.featureless) > len(segments):
                vowels = [x for x in letters if x in self.vowels]
                self.induced = induce_classes(forms, vowels, [x for x in letters if x not in self.vowels])
        self.consonants = frozenset(segments) - self.vowels
        self._runs = "".join(self.consonants), "".join(self.vowels)
        self.classes: dict[str, frozenset[str]] = {}
        """Each feature value that divides the segments, and each induced class. No two are the same set."""
        self._tests: list[tuple[int, int, int, int]] = []
        self._find_classes()
        self.natural = (1 << len(self.classes)) - 1
        """The bits of a profile that stand for natural classes."""
        named = [EDGE, *segments[:_MAX_NAMED]]
        self.names = [*self.classes, *map(self.text, named)]
        sets = [*self.classes.values(), *({x} for x in named)]
        self._profiles = {x: sum(1 << n for n, s in enumerate(sets) if x in s) for x in (EDGE, *segments)}
        self.rows = {x: number for number, x in enumerate(self._profiles)}
        self._members: dict[int, frozenset[str]] = {}

    @cached_property
    def matrix(self) -> NDArray[np.float32]:
        """The profiles as zeros and ones, with a segment's row given by `rows`."""
        bits = range(len(self.names))
        return np.array([[p >> bit & 1 for bit in bits] for p in self._profiles.values()], np.float32)

    def is_vowel(self, code: str) -> bool:
        if code in self._profiles:
            return code in self.vowels
        return bool(self._inventory.is_vowel(code))

    def nearest(self, string: str) -> tuple[str, str, str]:
        """The first segment of a string, its first vowel and its first consonant; `EDGE` for none."""
        if not string:
            return EDGE, EDGE, EDGE
        first = string[0]
        vowel = first in self.vowels or (first not in self.consonants and self.is_vowel(first))
        rest = string[1:].lstrip(self._runs[vowel])
        while rest and rest[0] not in self._profiles and self.is_vowel(rest[0]) == vowel:
            rest = rest[1:].lstrip(self._runs[vowel])
        other = rest[:1] or EDGE
        return (first, first, other) if vowel else (first, other, first)

    def profile(self, code: str) -> int:
        """The classes of a segment, heard or not."""
        if code in self._profiles:
            return self._profiles[code]
        values = self._inventory.features(code)
        if values is None:
            return 0
        bits = sum(1 << bit for bit, feature, low, high in self._tests if low <= values[feature] <= high)
        return bits | (1 if self.is_vowel(code) else 2)

    def join(self, codes: Iterable[str]) -> int:
        """The smallest natural class that holds these segments, as the bits that they share."""
        shared = self.natural
        for code in codes:
            shared &= self.profile(code)
        return shared

    def members(self, shared: int) -> frozenset[str]:
        """The segments heard that are in a natural class."""
        if shared not in self._members:
            profiles = self._profiles
            self._members[shared] = frozenset(x for x in self.segments if profiles[x] & shared == shared)
        return self._members[shared]

    def opposite(self, name: str) -> str | None:
        """The class of all the segments outside this one, if there is one."""
        rest = frozenset(self.segments) - self.classes.get(name, frozenset())
        return next((other for other, members in self.classes.items() if members == rest), None)

    def difference(self, first: str, second: str) -> tuple[tuple[int, int], ...] | None:
        """Each feature in which the second segment differs, with its value. None without features."""
        ones, others = self._inventory.features(first), self._inventory.features(second)
        if ones is None or others is None:
            return None
        pairs = enumerate(zip(ones, others, strict=True))
        return tuple((n, other) for n, (one, other) in pairs if one != other and min(one, other) >= 0)

    def value(self, code: str, feature: int) -> int:
        values = self._inventory.features(code)
        return -1 if values is None else values[feature]

    @property
    def features(self) -> tuple[str, ...]:
        return self._inventory.names

    def value_name(self, feature: int, value: int) -> str:
        name = self.features[feature]
        return f"{'-+'[value]}{name}" if value < 2 else f"{name}={value}"

    def text(self, coded: str) -> str:
        """A string as a rule writes it."""
        return "#" if coded == EDGE else self._inventory.text(coded.replace(ZERO, "")) or "∅"

    def spell(self, coded: str) -> str:
        """A string as a snapshot lists it."""
        return "#" if coded == EDGE else self._inventory.spell(coded.replace(ZERO, ""))

    def listed(self, codes: Iterable[str]) -> list[str]:
        return sorted(map(self.spell, codes))

    def describe(self, codes: frozenset[str]) -> str:
        """A set of segments by the fewest features that pick it out, or else as a list."""
        if EDGE in codes and len(codes) > 1:
            return f"{self.describe(codes - {EDGE})} or #"
        if len(codes) > 1 and self.members(shared := self.join(codes)) == codes:
            left, names = frozenset(self.segments), []
            options = [item for bit, item in enumerate(self.classes.items()) if shared >> bit & 1]
            while left != codes:
                sizes = [len(left & members) for _, members in options]
                name, members = options[sizes.index(min(sizes))]
                left &= members
                names.append(name)
            if 0 < len(names) <= 3 and not any(name.startswith("{") for name in names):
                return bundle(sorted(names, key=self.names.index))
        return self.spelled_out(codes)

    def spelled_out(self, codes: Iterable[str]) -> str:
        texts = sorted(map(self.text, codes))
        return texts[0] if len(texts) == 1 else "{" + " ".join(texts) + "}"

    def _find_classes(self) -> None:
        self.classes = {"V": self.vowels, "C": self.consonants}
        seen = {self.vowels, self.consonants, frozenset(), frozenset(self.segments)}
        rows = [(x, values) for x in self.segments if (values := self._inventory.features(x))]
        for feature, name in enumerate(self.features):
            top = max((values[feature] for _, values in rows), default=0)
            ranges = [(f"[+{name}]", 1, 1), (f"[-{name}]", 0, 0)]
            if top > 1:
                steps = sorted({values[feature] for _, values in rows} - {-1})
                ranges = [(f"[{name}≥{step}]", step, top) for step in steps]
                ranges += [(f"[{name}≤{step}]", 0, step) for step in steps]
            for text, low, high in ranges:
                members = frozenset(x for x, values in rows if low <= values[feature] <= high)
                if members not in seen:
                    seen.add(members)
                    self._tests.append((len(self.classes), feature, low, high))
                    self.classes[text] = members
        for members in self.induced:
            if members not in seen:
                seen.add(members)
                self.classes[self.spelled_out(members)] = members


def _is_glide(letter: str, forms: Sequence[str], vowels: Mapping[str, bool]) -> bool:
    """Whether a vowel of the IPA stands mostly beside vowels, as y does where it spells a consonant."""
    pieces = "\n".join(forms).split(letter)
    beside = [x for before, after in pairwise(pieces) for x in before[-1:] + after[:1] if x in vowels]
    return len(beside) >= 8 and 3 * sum(vowels[x] for x in beside) > 2 * len(beside)


def bundle(names: Sequence[str]) -> str:
    """Several classes of one segment, written as one.

    >>> bundle(["V", "[+back]", "[-round]"])
    'V[+back, -round]'
    """
    features = [name[1:-1] for name in names if name.startswith("[")]
    kinds = "".join(name for name in names if name in ("V", "C"))
    return kinds + (f"[{', '.join(features)}]" if features else "")
