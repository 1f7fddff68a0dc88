"""Speaking and understanding: every stage answers as one."""

from __future__ import annotations

from typing import Any

from wugd.learner.answers import Inflection, Reading
from wugd.learner.generalization import Generalizer
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.phonology import Phonology
from wugd.learner.word import Cell


class Speaker:
    def __init__(
        self,
        inventory: Inventory,
        lexicon: Lexicon,
        morphology: Morphology,
        generalizer: Generalizer,
        phonology: Phonology,
    ) -> None:
        pass

    def add(self, entry: Entry) -> None:
        pass

    def inflect(self, name: str, coded: str, cell: Cell) -> list[Inflection]:
        """Forms of the lexeme called `name` if it was heard, or else of the base form `coded`."""
        return []

    def parse(self, form: str) -> list[Reading]:
        return []

    def save(self) -> Any:
        return None

    def load(self, saved: Any) -> None:
        pass
