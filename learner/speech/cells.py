"""The cells that were heard: their words, which are near in meaning, and which behave alike."""

from __future__ import annotations

import math
from collections import Counter
from heapq import nlargest, nsmallest
from typing import NamedTuple

from wugd.learner.lexicon import Entry
from wugd.learner.sequences import shared_start
from wugd.learner.speech.alignment import Frame, frame
from wugd.learner.word import Cell

MANY = 40
MAX_FRAMES = 10
"""The commonest frames of a cell, by which it is linked to others."""
MAX_FRAMED = 600
"""The words of a cell whose frames are counted."""
MAX_ENDING = 4
MAX_THIRDS = 20
MAX_PROPORTIONS = 12
INNER = "\0"
"""Stands for the lost ending where a base changes too far inside for a frame to say how."""


class Link(NamedTuple):
    """How to make a form of one cell from a form of `cell`: exchange its head and the end of its tail."""

    cell: Cell
    old_head: str
    new_head: str
    old_end: str
    new_end: str
    strength: float

    def convert(self, theirs: Frame) -> Frame | None:
        if theirs.head != self.old_head or not theirs.tail.endswith(self.old_end):
            return None
        return Frame(self.new_head, theirs.lost, theirs.tail.removesuffix(self.old_end) + self.new_end)


class Proportion(NamedTuple):
    """In features, `a` is to `b` as `c` is to the cell that is wanted."""

    a: Cell
    b: Cell
    c: Cell
    weight: float


def atoms(cell: Cell) -> list[str]:
    """A cell's features, with those that `+` joins taken apart.

    >>> atoms(("IN+ESS", "+pl"))
    ['IN', 'ESS', '+pl']
    """
    parts = (feature.split("+") if all(feature.split("+")) else [feature] for feature in cell)
    return list(dict.fromkeys(atom for found in parts for atom in found))


class Cells:
    """An index of entries by cell. A set of features is a bit mask."""

    def __init__(self) -> None:
        self.entries: dict[Cell, list[Entry]] = {}
        self.based: dict[Cell, list[Entry]] = {}
        """The entries that came with a base."""
        self.endings: dict[tuple[Cell, str], list[Entry]] = {}
        """The same, by the last segments of the base."""
        self.frames: dict[Cell, Counter[Frame]] = {}
        self.inner: Counter[Cell] = Counter()
        """How many of a cell's frames are `INNER`."""
        self.by_mask: dict[int, Cell] = {}
        self._users: dict[Frame, dict[Cell, None]] = {}
        self._bits: dict[str, int] = {}

    def add(self, entry: Entry) -> None:
        cell = entry.cell
        if cell not in self.entries:
            for atom in atoms(cell):
                self._bits.setdefault(atom, 1 << len(self._bits))
            self.by_mask.setdefault(self.mask(cell), cell)
        self.entries.setdefault(cell, []).append(entry)
        if not entry.base:
            return
        if cell not in self.based:
            self.based[cell], self.frames[cell] = [], Counter()
        self.based[cell].append(entry)
        for ending in dict.fromkeys(entry.base[-size:] for size in range(1, MAX_ENDING + 1)):
            self.endings.setdefault((cell, ending), []).append(entry)
        if len(self.based[cell]) <= MAX_FRAMED:
            found = frame(entry.base, entry.form)
            if found is None or len(found.lost.partition(" ")[0]) > MAX_ENDING:
                found = Frame(entry.form[:1] if found is None else found.head, INNER, entry.form[-2:])
                self.inner[cell] += 1
            self.frames[cell][found] += 1
            self._users.setdefault(found, {})[cell] = None

    @property
    def are_many(self) -> bool:
        """Whether most questions will be the first about their cell, and must do with less work."""
        return len(self.entries) > MANY

    def mask(self, cell: Cell) -> int:
        return sum(self._bits.get(atom, 0) for atom in atoms(cell))

    def unheard(self, cell: Cell) -> list[str]:
        """The features that no word has had."""
        return [] if cell in self.entries else [atom for atom in atoms(cell) if atom not in self._bits]

    def nearest(self, cell: Cell, most: int) -> list[tuple[Cell, int]]:
        """Other cells, with the number of features in which they differ. Fuller cells break ties."""
        mask, entries = self.mask(cell), self.entries
        rows = [((x ^ mask).bit_count(), -len(entries[c]), c) for x, c in self.by_mask.items() if c != cell]
        return [(other, distance) for distance, _, other in nsmallest(most, rows)]

    def kin(self, cell: Cell, most: int) -> list[tuple[Cell, float]]:
        """Other cells, by how far their bases take the same affixes as this one's: from 0 to 1."""
        shared: dict[Cell, float] = {}
        for key, count in self.frames[cell].items():
            for other in self._users[key]:
                shared[other] = shared.get(other, 0) + math.sqrt(count * self.frames[other][key])
        del shared[cell]
        alike = [(other, n / self._scale(cell, other)) for other, n in shared.items()]
        return nlargest(most, alike, key=lambda item: item[1])

    def links(self, cell: Cell, others: list[tuple[Cell, int]]) -> list[Link]:
        """For each of some near cells, the exchange that turns most of its frames into this cell's."""
        ours: dict[str, list[tuple[Frame, int]]] = {}
        for found, count in self.frames[cell].most_common(MAX_FRAMES):
            if found.lost != INNER:
                ours.setdefault(found.lost, []).append((found, count))
        links = []
        for other, distance in others:
            matched: dict[tuple[str, str, str, str], tuple[float, float]] = {}
            for theirs, their_count in self.frames.get(other, {}).items():
                for (head, lost, tail), count in ours.get(theirs.lost, ()):
                    same = shared_start(tail, theirs.tail)
                    key = (theirs.head, head, theirs.tail[same:], tail[same:])
                    words, signs = matched.get(key, (0.0, 0.0))
                    # Frames that alter the stem in the same way are the best sign of a true link.
                    sign = 0.5 + 0.5 * min(same, 3) + 0.2 * min(len(lost), 2)
                    matched[key] = words + math.sqrt(count * their_count), signs + sign
            if matched:
                key, (words, signs) = max(matched.items(), key=lambda item: math.prod(item[1]))
                strength = math.sqrt(words / self._scale(cell, other)) * signs / (signs + 1 + 0.3 * distance)
                links.append(Link(other, *key, strength))
        return sorted(links, key=lambda link: -link.strength)

    def proportions(self, cell: Cell, others: list[tuple[Cell, int]]) -> list[Proportion]:
        """The best proportions that end in `cell`: those of few features, between cells of many words."""
        goal, cells = self.mask(cell), self.by_mask
        found: dict[tuple[int, int], Proportion] = {}
        for third, _ in others[:MAX_THIRDS]:
            c = self.mask(third)
            step = c ^ goal
            held = c & step
            for a in [a for a in cells if a & step == held and a ^ step in cells and a not in (c, goal)]:
                b = a ^ step
                doubt = sum(1 / (1 + len(self.entries[cells[x]])) for x in (a, b, c))
                weight = math.exp(-0.4 * (step.bit_count() + (a ^ c).bit_count()) - doubt)
                found.setdefault((a, min(b, c)), Proportion(cells[a], cells[b], third, weight))
        return nlargest(MAX_PROPORTIONS, found.values(), key=lambda proportion: proportion.weight)

    def _scale(self, one: Cell, other: Cell) -> float:
        return math.sqrt(min(len(self.based[one]), MAX_FRAMED) * min(len(self.based[other]), MAX_FRAMED))
