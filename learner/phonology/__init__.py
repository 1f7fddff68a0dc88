"""Phonology from allomorphs (Ermolaeva 2018; Manning 1998; Koskenniemi)."""

from __future__ import annotations

from typing import Any

from wugd.learner.answers import Finding
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.settings import Settings


class Phonology:
    def __init__(
        self, settings: Settings, inventory: Inventory, lexicon: Lexicon, morphology: Morphology
    ) -> None:
        pass

    def add(self, entry: Entry) -> None:
        pass

    def audit(self) -> list[Finding]:
        return []

    def report(self) -> dict[str, Any]:
        return {"alternations": []}

    def save(self) -> Any:
        return None

    def load(self, saved: Any) -> None:
        pass
