"""Inflecting and parsing by analogy with the words heard."""

from __future__ import annotations

from os.path import commonprefix
from typing import Any

from wugd.learner.answers import Inflection, Reading
from wugd.learner.generalization import Generalizer
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.phonology import Phonology
from wugd.learner.word import Cell

MAX_MODELS = 500


class Speaker:
    def __init__(
        self,
        inventory: Inventory,
        lexicon: Lexicon,
        morphology: Morphology,
        generalizer: Generalizer,
        phonology: Phonology,
    ) -> None:
        self._inventory, self._lexicon = inventory, lexicon
        self._by_cell: dict[Cell, list[Entry]] = {}

    def add(self, entry: Entry) -> None:
        self._by_cell.setdefault(entry.cell, []).append(entry)

    def inflect(self, name: str, coded: str, cell: Cell, *, recall: bool = True) -> list[Inflection]:
        """Forms of the lexeme called `name` if it was heard, or else of the base form `coded`."""
        known = self._lexicon.by_lexeme.get(name, [])
        heard = [entry for entry in known if entry.cell == cell]
        if heard and recall:
            return [Inflection(self._inventory.answer(e.form), 1 / len(heard), ("heard",)) for e in heard]
        source = (known[0].base or known[0].form) if known else coded
        votes: dict[str, float] = {}
        for model in self._by_cell.get(cell, [])[-MAX_MODELS:]:
            theirs = model.base or self._lexicon.by_lexeme[model.lexeme][0].form
            kept = len(commonprefix([theirs, model.form]))
            if model.lexeme != name and source.endswith(theirs[kept:]):
                form = source.removesuffix(theirs[kept:]) + model.form[kept:]
                votes[form] = votes.get(form, 0) + 4 ** len(commonprefix([source[::-1], theirs[::-1]]))
        total = sum(votes.values())
        ranked = sorted(votes, key=lambda form: -votes[form])[:10]
        return [Inflection(self._inventory.answer(x), votes[x] / total, ("by analogy",)) for x in ranked]

    def parse(self, form: str) -> list[Reading]:
        heard = self._lexicon.by_form.get(form, [])
        morphs = (self._inventory.answer(form),)
        return [Reading(e.lexeme, e.cell, morphs, 1 / len(heard), ("heard",)) for e in heard]

    def save(self) -> Any:
        return None

    def load(self, saved: Any) -> None:
        for entry in self._lexicon.entries:
            self.add(entry)
