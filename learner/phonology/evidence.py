"""Where each morpheme occurs, kept current as cuts arrive and change."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from wugd.learner.cut import STEM, Cut, Morph
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.sequences import spread
from wugd.learner.word import Cell

MORPHOPHONEME = re.compile(r"\{[^\s{}]+\}")


class Token(NamedTuple):
    """One morph in one word. `left` is reversed, so that both sides start with the nearest segment."""

    text: str
    left: str
    right: str
    previous: Cell | None
    following: Cell | None
    prefixed: bool
    entry: Entry


def is_morphophoneme(morpheme: Cell) -> bool:
    """Whether a gloss is the name of a morphophoneme, such as `{aä}`, which two-level examples give."""
    return len(morpheme) == 1 and MORPHOPHONEME.fullmatch(morpheme[0]) is not None


def given_pairs(entry: Entry) -> Cut | None:
    """The stretches of a two-level example: each morphophoneme, zero or not, and the plain runs between."""
    morphs = entry.morphs
    if not morphs or not any(is_morphophoneme((gloss,)) for _, gloss in morphs):
        return None
    cut = tuple(Morph(text, (gloss,) if is_morphophoneme((gloss,)) else STEM) for text, gloss in morphs)
    whole = "".join(text for text, _ in cut) == entry.form
    return cut if whole and all(len(text) < 2 for text, name in cut if name) else None


def tokens_in(entry: Entry, cut: Cut, morpheme: Cell) -> list[Token]:
    """Each occurrence of a morpheme in a word."""
    found, form = [], entry.form
    start, prefixed, previous = 0, True, None
    for place, (text, features) in enumerate(cut, 1):
        end = start + len(text)
        if features == morpheme:
            following = cut[place][1] if place < len(cut) else None
            found.append(Token(text, form[:start][::-1], form[end:], previous, following, prefixed, entry))
        if not features:
            prefixed = False
        start, previous = end, features
    return found


class Evidence:
    """The cuts of the first entries, by affix and allomorph. No answer depends on the order of `put`."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.cuts: list[Cut] = []
        self.uses: dict[Cell, dict[str, set[int]]] = {}
        self.segments: Counter[str] = Counter()
        self.paradigms: list[str] = []
        """The lexemes whose stem can be compared: with a base, or with the stem of another word."""
        self._compared: set[str] = set()

    def put(self, index: int, cut: Cut) -> None:
        """Take the cut of the next entry, or replace that of an earlier one."""
        entry = self.lexicon.entries[index]
        pairs = given_pairs(entry) if entry.morphs else None
        cut = pairs or cut
        if index < len(self.cuts):
            self._forget(index)
            self.cuts[index] = cut
        else:
            self.cuts.append(cut)
            self.segments.update(entry.form + (entry.base or ""))
            lexeme = entry.lexeme
            comparable = entry.base or self.lexicon.by_lexeme[lexeme][0] is not entry
            if comparable and not pairs and lexeme not in self._compared:
                self._compared.add(lexeme)
                self.paradigms.append(lexeme)
        for text, features in cut:
            if features:
                self.uses.setdefault(features, {}).setdefault(text, set()).add(index)

    def affixes(self) -> list[Cell]:
        """The overt morphemes other than stems, the commonest first."""
        return sorted(self.uses, key=lambda morpheme: (-self.count(morpheme), morpheme))

    def count(self, morpheme: Cell) -> int:
        return sum(map(len, self.uses.get(morpheme, {}).values()))

    def allomorphs(self, morpheme: Cell) -> dict[str, int]:
        """How many words use each allomorph, the commonest first."""
        counts = sorted((-len(words), text) for text, words in self.uses.get(morpheme, {}).items())
        return {text: -count for count, text in counts}

    def tokens(self, morpheme: Cell, most: int) -> list[Token]:
        """An affix as it stands in at most `most` words."""
        indices = spread(sorted(set(chain.from_iterable(self.uses.get(morpheme, {}).values()))), most)
        entries, cuts = self.lexicon.entries, self.cuts
        return [token for index in indices for token in tokens_in(entries[index], cuts[index], morpheme)]

    def words(self, lexeme: str, most: int) -> list[tuple[Entry, Cut]]:
        """The first words of a lexeme, with their cuts."""
        entries, cuts = self.lexicon.by_lexeme.get(lexeme, [])[:most], self.cuts
        return [(entry, cuts[entry.index]) for entry in entries if entry.index < len(cuts)]

    def _forget(self, index: int) -> None:
        for text, features in dict.fromkeys(self.cuts[index]):
            if features:
                allomorphs = self.uses[features]
                allomorphs[text].remove(index)
                if not allomorphs[text]:
                    del allomorphs[text]
                if not allomorphs:
                    del self.uses[features]


def stem_tokens(words: Sequence[tuple[Entry, Cut]]) -> list[Token]:
    """The stem of each word that has one unbroken stem."""
    found = (tokens_in(entry, cut, STEM) for entry, cut in words)
    return [tokens[0] for tokens in found if len(tokens) == 1]
