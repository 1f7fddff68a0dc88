"""Generated languages whose right cuts are known."""

from __future__ import annotations

import random
from collections.abc import Iterator

from wugd.learner import Word

CONSONANTS = "ptkbdgmnslrvzj"
BACK, FRONT = "aou", "eøy"
_TO_FRONT = str.maketrans(BACK, FRONT)


class Agglutinative:
    """Stems followed by one suffix for each of `slots` categories, with backness harmony.

    The suffixes of one slot neither start nor end alike: a segment that they all shared could as well
    belong to the next slot, and no word would show which.
    """

    def __init__(self, seed: int, slots: int = 7, stems: int = 200, values: int = 3) -> None:
        self._random = chance = random.Random(seed)
        spelled: dict[str, None] = {}
        while len(spelled) < stems:
            vowels = chance.choice((BACK, FRONT))
            syllables = [self._syllable(vowels) for _ in range(chance.choice((1, 2, 2, 3)))]
            spelled["".join(syllables) + chance.choice(("", chance.choice(CONSONANTS)))] = None
        self._stems = list(spelled)
        suffixes: dict[str, None] = {}
        while len(suffixes) < slots * values:
            slot = [
                self._syllable(BACK) + chance.choice(("", chance.choice(CONSONANTS))) for _ in range(values)
            ]
            apart = len({suffix[0] for suffix in slot}) == len({suffix[-1] for suffix in slot}) == values
            if apart and suffixes.keys().isdisjoint(slot):
                suffixes |= dict.fromkeys(slot)
        names = [f"F{number}" for number in chance.sample(range(slots * values), slots * values)]
        pairs = list(zip(names, suffixes, strict=True))
        self._slots = [pairs[slot * values : (slot + 1) * values] for slot in range(slots)]

    def _syllable(self, vowels: str) -> str:
        return self._random.choice(CONSONANTS) + self._random.choice(vowels)

    def words(self, count: int) -> Iterator[tuple[Word, tuple[str, ...]]]:
        """Different words, each with its morphs."""
        seen: set[str] = set()
        while len(seen) < count:
            number = self._random.randrange(len(self._stems))
            stem = self._stems[number]
            chosen = [self._random.choice(slot) for slot in self._slots]
            front = any(vowel in stem for vowel in FRONT)
            morphs = (stem, *(suffix.translate(_TO_FRONT) if front else suffix for _, suffix in chosen))
            form = "".join(morphs)
            if form not in seen:
                seen.add(form)
                yield Word(form, f"L{number}", [name for name, _ in chosen]), morphs
