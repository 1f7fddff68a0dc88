"""Which words use which morph, as the cuts stand."""

from __future__ import annotations

from wugd.learner.lexicon import Entry
from wugd.learner.morphology.counts import bump
from wugd.learner.morphology.tally import Path
from wugd.learner.word import Cell


class Usage:
    def __init__(self) -> None:
        self.users: dict[Cell, dict[str, set[int]]] = {}
        """Entry indexes by morpheme and allomorph."""
        self.totals: dict[Cell, int] = {}
        self.sharing: dict[str, list[int]] = {}
        """Entry indexes by feature, in order."""
        self.in_cell: dict[Cell, list[int]] = {}

    def hear(self, entry: Entry) -> None:
        self.in_cell.setdefault(entry.cell, []).append(entry.index)
        for feature in entry.cell:
            self.sharing.setdefault(feature, []).append(entry.index)

    def move(self, index: int, old: Path, new: Path) -> None:
        for text, features in old:
            if features:
                bump(self.totals, features, -1)
                morphs = self.users[features]
                morphs[text].remove(index)
                if not morphs[text]:
                    del morphs[text]
                    if not morphs:
                        del self.users[features]
        for text, features in new:
            if features:
                bump(self.totals, features, 1)
                self.users.setdefault(features, {}).setdefault(text, set()).add(index)
