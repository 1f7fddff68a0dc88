"""The frames of feature combinations that were never heard, so that their forms can be recognised."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from wugd.learner.sequences import shared_edges
from wugd.learner.speech.alignment import Frame
from wugd.learner.speech.sounds import Sounds
from wugd.learner.word import Cell

MAX_PAIRS = 6000
"""Pairs of heard cells that are compared."""
MAX_GUESSES = 12_000
MAX_EXCHANGES = 3
"""Ways to express one difference of features."""
_START, _STEM, _END = "\1", "\2", "\3"

Difference = tuple[str, str]
"""The feature that goes and the one that comes. Either may be empty."""


class Exchange(NamedTuple):
    """`old` becomes `new` in a frame. What adds and takes nothing away is placed by its neighbours."""

    old: str
    new: str
    left: str = ""
    right: str = ""


def guess(frames: Mapping[Cell, Sequence[Frame]], sounds: Sounds) -> Counter[tuple[Cell, Frame]]:
    """Frames for the cells that are one feature away from a heard one, and how many proportions give each.

    `frames` has the commonest frames of each heard cell.
    """
    exchanges = _exchanges({(): [Frame("", "", "")]} | dict(frames), sounds)
    rivals: dict[str, set[str]] = {}
    for gone, come in exchanges:
        rivals.setdefault(come, {come}).add(gone)
    having: dict[str, list[Cell]] = {"": list(frames)}
    for cell in frames:
        for feature in cell:
            having.setdefault(feature, []).append(cell)
    guesses: Counter[tuple[Cell, Frame]] = Counter()
    for (gone, come), found in sorted(exchanges.items(), key=lambda item: -item[1].total()):
        best = [exchange for exchange, _ in found.most_common(MAX_EXCHANGES)]
        for cell in having[gone]:
            rest = [feature for feature in cell if feature != gone]
            target = tuple(sorted([*rest, come])) if come else tuple(rest)
            if (
                not target
                or target in frames
                or come in cell
                or (come and not gone and not rivals[come].isdisjoint(rest))
            ):
                continue
            for frame in frames[cell]:
                guesses.update(
                    (target, made) for exchange in best for made in _apply(exchange, frame, sounds)
                )
        if guesses.total() > MAX_GUESSES:
            break
    return guesses


def _exchanges(frames: Mapping[Cell, Sequence[Frame]], sounds: Sounds) -> dict[Difference, Counter[Exchange]]:
    """For cells that differ in one feature, how their frames differ."""
    sharing: dict[Cell, list[tuple[str, Cell]]] = {}
    for cell in frames:
        sharing.setdefault(cell, []).append(("", cell))
        for at, feature in enumerate(cell):
            sharing.setdefault(cell[:at] + cell[at + 1 :], []).append((feature, cell))
    found: dict[Difference, Counter[Exchange]] = {}
    pairs = (pair for group in sharing.values() for pair in permutations(group, 2))
    for _, ((gone, one), (come, other)) in zip(range(MAX_PAIRS), pairs, strict=False):
        alike = [(a, b) for a in frames[one] for b in frames[other] if a.lost == b.lost]
        for a, b in alike[:1]:
            found.setdefault((gone, come), Counter())[_exchange(_spell(a), _spell(b), sounds)] += 1
    return found


def _spell(frame: Frame) -> str:
    return _START + frame.head + _STEM + frame.tail + _END


def _exchange(a: str, b: str, sounds: Sounds) -> Exchange:
    if a == b:
        return Exchange("", "")
    x, y = sounds.blur(a), sounds.blur(b)
    if x == y:
        x, y = a, b
    start, end = shared_edges(x, y)
    old, new = sounds.blur(a[start : len(a) - end]), b[start : len(b) - end]
    return Exchange(old, new) if old else Exchange("", new, sounds.blur(a[start - 1]), sounds.blur(a[start]))


def _apply(exchange: Exchange, frame: Frame, sounds: Sounds) -> Iterator[Frame]:
    old, new, left, right = exchange
    text = _spell(frame)
    blurred = sounds.blur(text)
    sites = [blurred.rfind(left) + 1, blurred.rfind(right)] if left else [blurred.rfind(old) if old else 1]
    for at in dict.fromkeys(sites):
        if 0 < at < len(text):
            head, _, tail = (text[1:at] + new + text[at + len(old) : -1]).partition(_STEM)
            yield Frame(head, frame.lost, tail)
