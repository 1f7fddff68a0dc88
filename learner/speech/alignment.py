"""Lining one form up with another."""

from __future__ import annotations

from typing import NamedTuple

from wugd.learner.sequences import shared_start
from wugd.learner.speech.sounds import Memo, Sounds

Step = tuple[int, str, str]
"""A place in the source, what stood there and what replaces it."""

MAX_TABLE = 2500
"""The largest product of lengths that is searched. Beyond it, what differs is replaced whole."""

_CONSONANT, _VOWEL, _RUN, _GAP = 2.0, 1.2, 0.6, 0.22
_LINK, _UP, _LEFT, _IN_RUN = 0, 1, 2, 4


class Frame(NamedTuple):
    """The beginning that a base gains, the ending that it loses and the ending that it gains."""

    head: str
    lost: str
    tail: str


def frame(source: str, form: str) -> Frame | None:
    """The affixes around the beginning of `source` in `form`, or None when that has changed too.

    >>> frame("sagen", "gesagt")
    Frame(head='ge', lost='en', tail='t')
    """
    start = form.find(source[:3])
    if start < 0:
        start = form.find(source[:2])
    if start < 0:
        return None
    kept = shared_start(source, form[start:])
    return Frame(form[:start], source[kept:], form[start + kept :])


def affixed(source: str, form: str) -> tuple[int, int] | None:
    """The lengths of the material before and after the stem, one segment of which may have changed."""
    found = frame(source, form)
    if found is None and len(source) > 3 and source[1:4] in form[1:]:
        found = frame(source[1:], form[1:])
        return found and (len(found.head) + 1, len(found.tail))
    if found and len(found.lost) > 1 and found.tail.startswith(found.lost[1:], 1):
        return len(found.head), len(found.tail) - len(found.lost)
    return found and (len(found.head), len(found.tail))


class Aligner:
    """Finds the steps from one form to another, and remembers its searches."""

    def __init__(self, sounds: Sounds) -> None:
        self.sounds = sounds
        self._searched = Memo(self._search)

    def steps(self, source: str, target: str) -> list[Step]:
        """From left to right. A segment that becomes a similar one is a step of its own."""
        at = target.find(source)
        if at >= 0:
            edges = [(0, "", target[:at]), (len(source), "", target[at + len(source) :])]
            return [step for step in edges if step[2]]
        at = source.find(target)
        if at >= 0:
            edges = [(0, source[:at], ""), (at + len(target), source[at + len(target) :], "")]
            return [step for step in edges if step[1]]
        start = shared_start(source, target)
        start = start if start >= 3 else 0
        found = self._searched[source[start:], target[start:], start > 0]
        return [(start + at, old, new) for at, old, new in found]

    def fates(self, source: str, target: str) -> tuple[list[str], list[str]]:
        """What is inserted before each segment of the source and at its end, and what each becomes."""
        gaps, images = [""] * (len(source) + 1), list(source)
        for at, old, new in self.steps(source, target):
            if len(old) == 1 == len(new):
                images[at] = new
            else:
                gaps[at] += new
                images[at : at + len(old)] = [""] * len(old)
        return gaps, images

    def _search(self, key: tuple[str, str, bool]) -> list[Step]:
        a, b, anchored = key
        links = _links(a, b, self.sounds, anchored) if len(a) * len(b) <= MAX_TABLE else []
        steps: list[Step] = []
        i = j = 0
        for p, q in [*links, (len(a), len(b))]:
            if p > i or q > j:
                steps.append((i, a[i:p], b[j:q]))
            if p < len(a) and a[p] != b[q]:
                steps.append((p, a[p], b[q]))
            i, j = p + 1, q + 1
        return steps


def _links(a: str, b: str, sounds: Sounds, anchored: bool) -> list[tuple[int, int]]:
    """The best chain of linked segments. Consonants and runs count most; a gap costs except at the end."""
    likeness = sounds.likeness
    width = len(b) + 1
    lead = _GAP if anchored else _GAP / 4
    above = [-lead * j for j in range(width)]
    linked_above = [0.0] + [-99.0] * len(b)
    moves = []
    best, end = 0.0, (0, 0)
    for i, (x, kind) in enumerate(zip(a, sounds.skeleton(a), strict=True), 1):
        worth = _VOWEL if kind == "V" else _CONSONANT
        left = -lead * i
        row, linked, move = [left], [-99.0] * width, [_UP] * width
        for j, y in enumerate(b, 1):
            if above[j] > left:
                left = above[j] - _GAP
            else:
                left -= _GAP
                move[j] = _LEFT
            gain = worth if x == y else likeness[x + y] * 1.5 - 1.0
            if gain > -0.6:
                run, jump = linked_above[j - 1] + _RUN, above[j - 1]
                linked[j] = score = gain + (run if run > jump else jump)
                if score > left + 1e-9:
                    left, move[j] = score, _LINK
                if run > jump:
                    move[j] |= _IN_RUN
                if score > best + 1e-9:
                    best, end = score, (i, j)
            row.append(left)
        moves.append(move)
        above, linked_above = row, linked
    links = []
    (i, j), in_run = end, True
    while i and j:
        way = moves[i - 1][j]
        if in_run or not way & (_UP | _LEFT):
            i, j, in_run = i - 1, j - 1, bool(way & _IN_RUN)
            links.append((i, j))
        elif way & _UP:
            i -= 1
        else:
            j -= 1
    return links[::-1]
