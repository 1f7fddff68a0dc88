"""Frames that were never heard whole, but resemble some that were."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from heapq import nlargest

from wugd.learner.speech.alignment import Frame
from wugd.learner.speech.exponence import affix_stretches
from wugd.learner.speech.meanings import Meanings
from wugd.learner.speech.sounds import Memo, Sounds
from wugd.learner.word import Cell

ORDER = 3
MAX_HEADS = 3
MAX_LOST = 6
STEM_ODDS = 8
"""About how many times less likely each segment makes a stem. A head spares the stem that many."""
_EDGE = "\1"

Contexts = tuple[str | None, ...]


class Strings:
    """The probability of a string, each segment from the `ORDER` before it, with Witten-Bell smoothing."""

    def __init__(self, strings: Iterable[str], segments: int) -> None:
        self._segments = segments
        self._counts: dict[str, Counter[str]] = {}
        for string, count in Counter(strings).items():
            text = _EDGE * ORDER + string + _EDGE
            for at in range(ORDER, len(text)):
                for size in range(ORDER + 1):
                    self._counts.setdefault(text[at - size : at], Counter())[text[at]] += count
        self._chances = Memo(self._chance)

    def probability(self, string: str) -> float:
        text = _EDGE * ORDER + string + _EDGE
        return math.prod([self._chances[text[at : at + ORDER + 1]] for at in range(len(string) + 1)])

    def _chance(self, text: str) -> float:
        p = 1 / (self._segments + 1)
        for size in range(ORDER + 1):
            if counts := self._counts.get(text[ORDER - size : ORDER]):
                p = (counts.get(text[-1], 0) + len(counts) * p) / (counts.total() + len(counts))
        return p


class Resemblance:
    """What the frames of some words are like, and what goes with which features."""

    def __init__(self, words: Sequence[tuple[Frame, Cell]], sounds: Sounds) -> None:
        self.words, self._sounds = words, sounds
        self._heads = Strings((found.head for found, _ in words), len(sounds.segments))
        self._tails = Strings((found.tail for found, _ in words), len(sounds.segments))
        self._lost: dict[str | None, Counter[str]] = {}
        for found, _ in words:
            for context in _contexts(found.tail):
                self._lost.setdefault(context, Counter())[found.lost] += 1
        self._likely_lost = Memo(self._lose)

    def frames(self, form: str) -> Iterator[tuple[str, Frame, float]]:
        """Ways to take a form apart: a base, its frame, and the probability of the frame."""
        heads = [(at, self._heads.probability(form[:at])) for at in range(len(form))]
        heads = nlargest(MAX_HEADS, heads, key=lambda head: head[1] * STEM_ODDS ** head[0])
        for end in range(1, len(form) + 1):
            tail = form[end:]
            p = self._tails.probability(tail)
            for lost, q in self._likely_lost[_contexts(tail)]:
                for start, r in heads:
                    if start < end:
                        yield form[start:end] + lost, Frame(form[:start], lost, tail), p * q * r

    def cells(self, found: Frame) -> list[tuple[Cell, float]]:
        """What a frame may mean, with shares that sum to 1."""
        return self._meanings.cells(self._stretches(found))

    @cached_property
    def _meanings(self) -> Meanings:
        stretches = Memo(self._stretches)
        return Meanings([(stretches[found], cell) for found, cell in self.words])

    def _lose(self, contexts: Contexts) -> list[tuple[str, float]]:
        """The endings that a base may have lost, each context the prior of the next."""
        odds: dict[str, float] = {}
        for counts in filter(None, map(self._lost.get, contexts)):
            prior = len(counts) + 1
            total = counts.total() + prior
            odds = {x: (counts.get(x, 0) + prior * odds.get(x, 0)) / total for x in {**odds, **counts}}
        return nlargest(MAX_LOST, odds.items(), key=lambda item: item[1])

    def _stretches(self, found: Frame) -> list[str]:
        lost = f"lost {found.lost}", f"lost …{found.lost[-1:]}"
        return [*affix_stretches(found.head, found.tail, self._sounds), *lost]


def _contexts(tail: str) -> Contexts:
    return None, tail[-2:] + _EDGE, tail[:1], _EDGE + tail[:2]
