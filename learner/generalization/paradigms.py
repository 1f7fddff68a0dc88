"""Where pairs come from: a word and its base, or two heard forms of one lexeme."""

from __future__ import annotations

from collections import Counter
from heapq import nsmallest
from itertools import islice

from wugd.learner.generalization.change import Pair
from wugd.learner.lexicon import Entry
from wugd.learner.word import Cell

MAX_PARTNERS = 12
"""Earlier cells of its lexeme that a word is counted with, when choosing the cell to map from."""
MAX_VARIANTS = 4
"""Forms of one lexeme in one cell that are paired with its other forms."""

Route = tuple[Cell | None, Cell]
"""A source and a target cell. The source is None for the citation form that comes with a word."""


class Paradigms:
    """The words by cell and by lexeme. Pairs of heard forms are quadratic, so they are listed on demand."""

    def __init__(self) -> None:
        self.cited: dict[Cell, list[Pair]] = {}
        """Each cell's words that came with a base, as pairs."""
        self.sizes: dict[Cell, int] = {}
        """About how many pairs each cell has with its best source. A cell with none is left out."""
        self._known: set[tuple[str, str | None, str, Cell]] = set()
        self._by_cell: dict[Cell, list[Entry]] = {}
        self._tables: dict[str, dict[Cell, list[Entry]]] = {}
        self._shared: dict[Cell, dict[Cell, int]] = {}
        self._lengths: Counter[Cell] = Counter()

    def add(self, entry: Entry) -> None:
        cell = entry.cell
        if (
            entry.base is not None
            and (key := (entry.lexeme, entry.base, entry.form, cell)) not in self._known
        ):
            self._known.add(key)
            pairs = self.cited.setdefault(cell, [])
            pairs.append(Pair(entry.base, entry.form))
            self.sizes[cell] = max(len(pairs), self.sizes.get(cell, 0))
        table = self._tables.setdefault(entry.lexeme, {})
        if cell not in table:
            for other, heard in islice(table.items(), MAX_PARTNERS):
                if entry.base is None or heard[0].base is None:
                    self._meet(cell, other)
                    self._meet(other, cell)
        variants = table.setdefault(cell, [])
        if len(variants) < MAX_VARIANTS and all(entry.form != variant.form for variant in variants):
            variants.append(entry)
            self._by_cell.setdefault(cell, []).append(entry)
            self._lengths[cell] += len(entry.form)

    def sources(self, cell: Cell, most: int) -> list[Cell | None]:
        """What to map from, best first: whatever makes most pairs with this cell.

        Among equals, citation forms come first, and then the cell with the shortest forms.
        """
        ranks: dict[Cell | None, tuple[int, float, Cell]] = {
            other: (-count, self._lengths[other] / len(self._by_cell[other]), other)
            for other, count in self._shared.get(cell, {}).items()
        }
        if cell in self.cited:
            ranks[None] = -len(self.cited[cell]), 0.0, ()
        return nsmallest(most, ranks, key=ranks.__getitem__)

    def pairs(self, route: Route, read: tuple[int, int]) -> tuple[list[Pair], tuple[int, int]]:
        """The pairs made since the mark `read`, in the order in which they were completed, and a new mark."""
        source, cell = route
        if source is None:
            cited = self.cited.get(cell, [])
            return cited[read[1] :], (0, len(cited))
        bases, forms = self._by_cell.get(source, []), self._by_cell.get(cell, [])
        made = [
            (later.index, earlier.index, Pair(*(earlier.form, later.form)[::order]))
            for fresh, other, order in ((bases[read[0] :], cell, -1), (forms[read[1] :], source, 1))
            for later in fresh
            for earlier in self._tables[later.lexeme].get(other, ())
            if earlier.index < later.index
        ]
        return [pair for _, _, pair in sorted(made)], (len(bases), len(forms))

    def _meet(self, cell: Cell, other: Cell) -> None:
        shared = self._shared.setdefault(cell, {})
        count = shared[other] = shared.get(other, 0) + 1
        self.sizes[cell] = max(count, self.sizes.get(cell, 0))
