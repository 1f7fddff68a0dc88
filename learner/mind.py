"""The stages of the pipeline, wired together over one lexicon."""

from __future__ import annotations

from typing import Any

from wugd.learner.generalization import Generalizer
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.phonology import Phonology
from wugd.learner.settings import Settings
from wugd.learner.speech import Speaker


class Mind:
    """The inside of a `Learner`. It is not public: its shape may change in any release.

    Every stage sees each new entry once, in order, and never a repeat. Whatever a stage reports or
    answers depends on those entries alone, not on when it was asked, saved or loaded.
    """

    def __init__(self, settings: Settings, inventory: Inventory) -> None:
        self.inventory = inventory
        self.lexicon = lexicon = Lexicon()
        self.morphology = Morphology(settings, inventory, lexicon)
        self.generalizer = Generalizer(settings, inventory, lexicon)
        self.phonology = Phonology(settings, inventory, lexicon, self.morphology)
        self.speaker = Speaker(inventory, lexicon, self.morphology, self.generalizer, self.phonology)

    def add(self, entry: Entry) -> None:
        self.morphology.add(entry)
        self.generalizer.add(entry)
        self.phonology.add(entry)
        self.speaker.add(entry)

    def report(self) -> dict[str, Any]:
        """The stages' sections of a snapshot. What each left out is gathered under `omitted`."""
        sections: dict[str, Any] = {}
        omitted: dict[str, int] = {}
        for report in (self.morphology.report(), self.generalizer.report(), self.phonology.report()):
            sections |= report
            omitted |= sections.pop("omitted", {})
        return sections | {"omitted": omitted}

    def save(self) -> dict[str, Any]:
        return {name: getattr(self, name).save() for name in _STAGES}

    def load(self, saved: dict[str, Any]) -> None:
        for name in _STAGES:
            getattr(self, name).load(saved[name])


_STAGES = ("lexicon", "morphology", "generalizer", "phonology", "speaker")
