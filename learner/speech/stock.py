"""The stems and frames of all the words heard, indexed for recognising others."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TypeVar

from wugd.learner.cut import STEM
from wugd.learner.lexicon import Entry
from wugd.learner.speech.alignment import Frame, frame
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.sounds import Sounds
from wugd.learner.speech.unheard import guess
from wugd.learner.word import Cell

K = TypeVar("K", bound=Hashable)
V = TypeVar("V", bound=Hashable)

MAX_GUESSED_FROM = 1000
"""Cells from which unheard ones are guessed."""
_EDGE = "\1"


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
        self.frames: dict[str, dict[tuple[Cell, Frame], int]] = {}
        """By the key of the tail."""
        self.lexemes: dict[str, dict[str, int]] = {}
        """By base or stem."""
        self._by_cell: dict[Cell, dict[Frame, int]] = {}
        self._before: dict[str | None, dict[str, int]] = {}
        self._letters: dict[str, dict[str, int]] = {}
        self._singles = 0
        self._guessed: dict[str, dict[tuple[Cell, Frame], int]] | None = None

    def refresh(self) -> None:
        entries = self._experience.lexicon.entries
        if self._sounds is not self._experience.sounds:
            self._start()
        if len(self._split) < len(entries):
            self._guessed = None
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

    def guessed(self) -> dict[str, dict[tuple[Cell, Frame], int]]:
        """As `frames`, for cells that were never heard."""
        if self._guessed is None:
            self._guessed = {}
            usual = {}
            for cell in list(self._experience.cells.entries)[:MAX_GUESSED_FROM]:
                counts = self._by_cell.get(cell, {})
                usual[cell] = sorted(counts, key=lambda found: (-counts[found], found))[:2]
            for (cell, found), count in guess(usual, self._sounds).items():
                if cell not in self._experience.cells.entries:
                    _count(self._guessed, key(found.tail, self._sounds), (cell, found), count)
        return self._guessed

    def likelihood(self, stem: str) -> float:
        """The probability of a new stem, segment by segment, from the different stems heard."""
        letters = self._letters
        text = _EDGE * 2 + stem + _EDGE
        probability, flat = 1.0, 1 / (len(self._sounds.segments) + 1)
        for at in range(2, len(text)):
            p = flat
            for length, smoothing in ((0, 1), (1, 10), (2, 10)):
                if counts := letters.get(text[at - length : at]):
                    p = (counts.get(text[at], 0) + smoothing * p) / (counts[""] + smoothing)
            probability *= p
        return probability

    def affinity(self, last: str, tail: str) -> float:
        """How much likelier than elsewhere a stem ends in `last` before this ending."""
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
            _count(self.frames, ending, (entry.cell, found), change)
            _count(self._by_cell, entry.cell, found, change)
            last = source[-1]
            for column in ("", last, _EDGE + self._sounds.skeleton(last)):
                _count(self._before, ending, column, change)
                _count(self._before, None, column, change)
