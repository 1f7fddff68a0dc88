"""The stems and frames of all the words heard, indexed for recognising others."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TypeVar

from wugd.learner.cut import STEM, Cut
from wugd.learner.lexicon import Entry
from wugd.learner.speech.alignment import Frame, frame
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.habits import sample
from wugd.learner.speech.resemblance import Resemblance
from wugd.learner.speech.sounds import Memo, Sounds
from wugd.learner.speech.unheard import guess
from wugd.learner.word import Cell

K = TypeVar("K", bound=Hashable)
V = TypeVar("V", bound=Hashable)

TEMPER = 0.8
"""Three segments of context underrate a stem the more, the longer it is. This power makes up for it."""
MAX_COMPARED = 50
MAX_GUESSED_FROM = 1000
"""Cells from which unheard ones are guessed."""
_EDGE = "\1"

Index = dict[str, dict[Frame, dict[Cell, int]]]
"""For the key of a tail, the frames that have it and how often each cell does."""


def key(tail: str, sounds: Sounds) -> str:
    """What the variants of an ending share: all but its vowels and its first segment."""
    return sounds.skeleton(tail[:1]) + sounds.blur(tail[1:])


def _count(table: dict[K, dict[V, int]], row: K, column: V, change: int) -> None:
    counts = table.setdefault(row, {})
    counts[column] = counts.get(column, 0) + change
    if not counts[column]:
        del counts[column]


class Stock:
    """A word with a base is split by it, and any other by its present cut.

    Cuts change, so the order of these tables depends on when they were brought up to date. Their counts
    do not, and nothing may rest on the order.
    """

    def __init__(self, experience: Experience) -> None:
        self._experience = experience
        self._recut = experience.morphology.watch()
        self._start()

    def _start(self) -> None:
        self._sounds = self._experience.sounds
        self._split: list[tuple[str, Frame | None]] = []
        self.frames: Index = {}
        self.lexemes: dict[str, dict[str, int]] = {}
        """By base or stem."""
        self._by_cell: dict[Cell, dict[Frame, int]] = {}
        self._before: dict[str | None, dict[str, int]] = {}
        self._letters: dict[str, dict[str, int]] = {}
        self._singles = 0
        self._chances = Memo(self._chance)
        self.affinity = Memo(self._affinity)
        """For a stem's last segment and a tail: how much likelier it is before that tail than elsewhere."""
        self._guessed: Index | None = None
        self._resemblance: Resemblance | None = None
        self._sampled = 0

    def refresh(self) -> None:
        entries = self._experience.lexicon.entries
        if self._sounds is not self._experience.sounds:
            self._start()
        if len(self._split) < len(entries):
            self._guessed = None
            self._chances.clear()
            self.affinity.clear()
        for index in self._recut:
            if index < len(self._split) and not entries[index].base:
                self._file(entries[index], -1)
                self._split[index] = self._take_apart(entries[index])
                self._file(entries[index], 1)
        self._recut.clear()
        for entry in entries[len(self._split) :]:
            self._split.append(self._take_apart(entry))
            self._file(entry, 1)
            siblings = self._experience.lexicon.by_lexeme[entry.lexeme][:2]
            self._singles += (entry is siblings[0]) - (entry in siblings[1:])

    @property
    def novelty(self) -> float:
        """The chance that a word is of a lexeme never heard (Good-Turing)."""
        return min((self._singles + 0.5) / (len(self._split) + 1), 0.9)

    def guessed(self) -> Index:
        """As `frames`, for cells that were never heard."""
        if self._guessed is None:
            self._guessed = {}
            usual = {}
            for cell in list(self._experience.cells.entries)[:MAX_GUESSED_FROM]:
                counts = self._by_cell.get(cell, {})
                usual[cell] = sorted(counts, key=lambda found: (-counts[found], found))[:2]
            for (cell, found), count in guess(usual, self._sounds).items():
                if cell not in self._experience.cells.entries:
                    _count(self._guessed.setdefault(key(found.tail, self._sounds), {}), found, cell, count)
        return self._guessed

    def resemblance(self) -> Resemblance | None:
        """What the frames of a sample of the words are like. None while no word has a frame and a feature."""
        if self._sampled != len(self._split):
            self._sampled = len(self._split)
            splits = ((self._split[x.index][1], x.cell) for x in sample(self._experience.lexicon.entries))
            words = [(found, cell) for found, cell in splits if found and cell]
            if self._resemblance is None or words != self._resemblance.words:
                self._resemblance = Resemblance(words, self._sounds) if words else None
        return self._resemblance

    def cut_like(self, cell: Cell, head: int, tail: int) -> Cut | None:
        """The cut of a word in this cell whose frame has a head and a tail of these lengths."""
        for entry in self._experience.cells.entries.get(cell, [])[:MAX_COMPARED]:
            found = self._split[entry.index][1]
            if found and (len(found.head), len(found.tail)) == (head, tail):
                return self._experience.morphology.cuts[entry.index]
        return None

    def likelihood(self, stem: str) -> float:
        """The probability of a new stem, segment by segment, from the different stems heard."""
        text, chances = _EDGE * 2 + stem + _EDGE, self._chances
        return float(math.prod([chances[text[at : at + 3]] for at in range(len(stem) + 1)]) ** TEMPER)

    def _chance(self, triple: str) -> float:
        """The probability of the last of three segments."""
        p = 1 / (len(self._sounds.segments) + 1)
        for context, smoothing in (("", 1), (triple[1], 10), (triple[:2], 10)):
            if counts := self._letters.get(context):
                p = (counts.get(triple[2], 0) + smoothing * p) / (counts[""] + smoothing)
        return p

    def _affinity(self, pair: tuple[str, str]) -> float:
        last, tail = pair
        here, anywhere = self._before.get(key(tail, self._sounds), {}), self._before.get(None, {})
        kind = _EDGE + self._sounds.skeleton(last)
        usual_kind = (anywhere.get(kind, 0) + 1) / (anywhere.get("", 0) + 2)
        usual = (anywhere.get(last, 0) + 1) / (anywhere.get(kind, 0) + 10)
        found_kind = (here.get(kind, 0) + usual_kind) / (here.get("", 0) + 1)
        found = (here.get(last, 0) + 10 * usual) / (here.get(kind, 0) + 10)
        return found_kind * found / (usual_kind * usual)

    def _take_apart(self, entry: Entry) -> tuple[str, Frame | None]:
        if entry.base:
            return entry.base, frame(entry.base, entry.form)
        cut = self._experience.morphology.cuts[entry.index]
        at = next((n for n, morph in enumerate(cut) if morph.features == STEM and morph.text), None)
        if at is None:
            return entry.form, None
        return cut[at].text, Frame(
            "".join(m.text for m in cut[:at]), "", "".join(m.text for m in cut[at + 1 :])
        )

    def _file(self, entry: Entry, change: int) -> None:
        source, found = self._split[entry.index]
        was_known = bool(self.lexemes.get(source))
        _count(self.lexemes, source, entry.lexeme, change)
        if was_known != bool(self.lexemes[source]):
            text = _EDGE * 2 + source + _EDGE
            for at in range(2, len(text)):
                for context in ("", text[at - 1], text[at - 2 : at]):
                    counts = self._letters.setdefault(context, {"": 0})
                    counts[""] += change
                    counts[text[at]] = counts.get(text[at], 0) + change
        if found:
            ending = key(found.tail, self._sounds)
            _count(self.frames.setdefault(ending, {}), found, entry.cell, change)
            _count(self._by_cell, entry.cell, found, change)
            last = source[-1]
            for column in ("", last, _EDGE + self._sounds.skeleton(last)):
                _count(self._before, ending, column, change)
                _count(self._before, None, column, change)
