"""Where pairs come from: a word and its base, or two heard forms of one lexeme."""

from __future__ import annotations

from collections import Counter
from heapq import nlargest, nsmallest
from itertools import chain, islice
from typing import TypeVar

from wugd.learner.generalization.change import Pair
from wugd.learner.lexicon import Entry
from wugd.learner.word import Cell

MAX_LENGTH = 200
"""A longer word makes no pair: the sites inside a word cost the square of its length."""
MAX_SAMPLE = 48
"""The cell to map from is chosen on a cell's first so many lexemes, and the first so many cells of each."""
MAX_VARIANTS = 4
"""Forms of one lexeme in one cell that are paired with its other forms."""

Route = tuple[Cell | None, Cell]
"""A source and a target cell. The source is None for the citation form that comes with a word."""

_Table = dict[Cell, list[Entry]]
_Item = TypeVar("_Item")


class Paradigms:
    """The words by cell and by lexeme. Pairs of heard forms are quadratic, so they are listed on demand."""

    def __init__(self) -> None:
        self.cited: dict[Cell, list[Pair]] = {}
        """Each cell's words that came with a base, as pairs."""
        self.sizes: dict[Cell, int] = {}
        """How many of each cell's words have a base, or another form. A cell with none is left out."""
        self._known: set[tuple[str, str | None, str, Cell]] = set()
        self._by_cell: dict[Cell, list[Entry]] = {}
        self._tables: dict[str, _Table] = {}
        self._paired: dict[Cell, list[_Table]] = {}
        self._lengths: Counter[Cell] = Counter()

    def add(self, entry: Entry) -> None:
        cell, form, base = entry.cell, entry.form, entry.base
        if len(form) > MAX_LENGTH:
            return
        if (
            base is not None
            and len(base) <= MAX_LENGTH
            and (entry.lexeme, base, form, cell) not in self._known
        ):
            self._known.add((entry.lexeme, base, form, cell))
            self._note(self.cited, cell, Pair(base, form))
        table = self._tables.setdefault(entry.lexeme, {})
        if cell not in table:
            table[cell] = []
            if len(table) > 1:
                for paired in table if len(table) == 2 else (cell,):
                    self._note(self._paired, paired, table)
        variants = table[cell]
        if not variants or (len(variants) < MAX_VARIANTS and all(form != x.form for x in variants)):
            variants.append(entry)
            self._by_cell.setdefault(cell, []).append(entry)
            self._lengths[cell] += len(form)

    def sources(self, cell: Cell, most: int) -> list[Cell | None]:
        """What to map from, best first.

        That is the citation form if most of the cell's words came with one. Otherwise it is the cell heard
        with most of the same lexemes, and among equals the one with the shortest forms.
        """
        if 2 * len(self.cited.get(cell, ())) >= self.sizes.get(cell, 1):
            return [None]
        tables = self._paired.get(cell, [])[:MAX_SAMPLE]
        shared = Counter(chain.from_iterable(islice(table, MAX_SAMPLE) for table in tables))
        del shared[cell]
        least = min(nlargest(most, shared.values()), default=0)
        ranks = [
            (-count, self._lengths[other] / len(self._by_cell[other]), other)
            for other, count in shared.items()
            if count >= least
        ]
        return [other for _, _, other in nsmallest(most, ranks)]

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

    def _note(self, lists: dict[Cell, list[_Item]], cell: Cell, item: _Item) -> None:
        items = lists.setdefault(cell, [])
        items.append(item)
        if len(items) > self.sizes.get(cell, 0):
            self.sizes[cell] = len(items)
