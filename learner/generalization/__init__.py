"""Minimal generalization (Albright & Hayes 1999)."""

from __future__ import annotations

from typing import Any

from wugd.learner.answers import Rating
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.settings import Settings
from wugd.learner.word import Cell


class Generalizer:
    def __init__(self, settings: Settings, inventory: Inventory, lexicon: Lexicon) -> None:
        pass

    def add(self, entry: Entry) -> None:
        pass

    def rate(self, base: str, form: str, cell: Cell) -> Rating:
        return Rating(0.0)

    def report(self) -> dict[str, Any]:
        return {"rules": []}

    def save(self) -> Any:
        return None

    def load(self, saved: Any) -> None:
        pass
