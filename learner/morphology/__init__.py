"""Morphs, their order and their classes (Albro 1997; Manning 1998)."""

from __future__ import annotations

from typing import Any

from wugd.learner.answers import Segmentation
from wugd.learner.cut import STEM, Cut, Morph, label
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.settings import Settings
from wugd.learner.word import Cell, cell_of


class Morphology:
    def __init__(self, settings: Settings, inventory: Inventory, lexicon: Lexicon) -> None:
        self._inventory, self._lexicon = inventory, lexicon
        self.cuts: list[Cut] = []
        """The present cut of each entry, by its index."""
        self._watchers: list[set[int]] = []

    def watch(self) -> set[int]:
        """A set that receives the index of each entry whose cut is new or changed. Its owner empties it."""
        self._watchers.append(set())
        return self._watchers[-1]

    def add(self, entry: Entry) -> None:
        given = entry.morphs or ((entry.form, entry.lexeme),)
        self.cuts.append(tuple(Morph(m, STEM if g == entry.lexeme else cell_of(g)) for m, g in given if m))
        for watcher in self._watchers:
            watcher.add(entry.index)

    def cut(self, form: str, cell: Cell) -> list[tuple[Cut, float]]:
        """The best cuts of any form that has these features, with their probabilities."""
        return [((Morph(form, STEM),), 1.0)]

    def order(self, cell: Cell) -> tuple[Cell, ...]:
        """The morphemes expected to be overt in a cell, heard or not, in order. `STEM` is among them."""
        return (STEM, *((feature,) for feature in cell))

    def affixes(self, features: Cell) -> dict[str, int]:
        """How many entries use each overt allomorph of a morpheme."""
        return {}

    def stems(self, lexeme: str) -> dict[str, int]:
        """How many entries use each allomorph of a lexeme's stem."""
        return {}

    def explain(self, form: str, cell: Cell) -> list[Segmentation]:
        return [Segmentation((self._inventory.answer(form),), ("stem",), 1.0)]

    def report(self) -> dict[str, Any]:
        found: dict[str, set[str]] = {}
        for entry, cut in zip(self._lexicon.entries, self.cuts, strict=True):
            for text, features in cut:
                found.setdefault(label(features, entry.lexeme), set()).add(self._inventory.spell(text))
        reality = {"ranking": "economy", "score": 0, "laxity": {"features": 0}, "alive": 1}
        return {"reality": reality, "allomorphs": {k: sorted(v) for k, v in list(found.items())[:200]}}

    def save(self) -> Any:
        return self.cuts

    def load(self, saved: Any) -> None:
        self.cuts[:] = [tuple(Morph(text, tuple(features)) for text, features in cut) for cut in saved]
