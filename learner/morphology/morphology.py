"""The cuts of all the words, under one of two rankings, and what follows from them."""

from __future__ import annotations

from math import exp
from typing import Any

from wugd.learner.answers import Segmentation
from wugd.learner.cut import Cut, Morph, label
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology.economy import Economy
from wugd.learner.morphology.fuzzy import Laxity, Matcher
from wugd.learner.morphology.given import given_cut
from wugd.learner.morphology.search import Search
from wugd.learner.morphology.sounds import Sounds
from wugd.learner.morphology.tally import Path, Tally
from wugd.learner.morphology.usage import Usage
from wugd.learner.settings import Settings
from wugd.learner.word import Cell

MAX_ANSWERS = 5
_VOWEL_GUESSES = (15, 60, 250, 1000)


class Morphology:
    def __init__(self, settings: Settings, inventory: Inventory, lexicon: Lexicon) -> None:
        self._inventory, self._lexicon = inventory, lexicon
        self.cuts: list[Cut] = []
        """The present cut of each entry, by its index."""
        self._watchers: list[set[int]] = []
        self._sounds = Sounds(inventory)
        matcher = None
        if settings.laxity != "auto":
            laxity = Laxity(settings.laxity, settings.insertions, settings.metatheses)
            matcher = Matcher(self._sounds.distances, laxity)
        self._tally = Tally(self._sounds, lexicon, matcher)
        self._usage = Usage()
        self._ranking = Economy(self._tally, self._usage, self._commit)

    def watch(self) -> set[int]:
        """A set that receives the index of each entry whose cut is new or changed. Its owner empties it."""
        self._watchers.append(set())
        return self._watchers[-1]

    def add(self, entry: Entry) -> None:
        self._make_room(entry)
        if entry.index in _VOWEL_GUESSES and self._sounds.find_vowels(
            [e.form for e in self._lexicon.entries]
        ):
            self._tally.recount()
        self._ranking.add(entry, given_cut(entry, self._sounds) if entry.morphs else None)

    def _make_room(self, entry: Entry) -> None:
        self._sounds.hear(entry.form)
        self._usage.hear(entry)
        self._tally.paths.append(())
        self.cuts.append(())

    def _commit(self, index: int, path: Path) -> None:
        if path != self.cuts[index]:
            self._usage.move(index, self.cuts[index], path)
            self._tally.paths[index] = self.cuts[index] = tuple(map(Morph._make, path))
            for watcher in self._watchers:
                watcher.add(index)

    def cut(self, form: str, cell: Cell) -> list[tuple[Cut, float]]:
        """The best cuts of any form that has these features, with their probabilities."""
        if not form:
            return []
        found = Search(self._tally, Entry(-1, form, "", cell), width=10).best(thorough=True)
        weights: dict[Path, float] = {path: exp(found[0][0] - cost) for cost, path in found}
        total = sum(weights.values())
        return [(tuple(map(Morph._make, path)), w / total) for path, w in weights.items()][:MAX_ANSWERS]

    def order(self, cell: Cell) -> tuple[Cell, ...]:
        """The morphemes expected to be overt in a cell, heard or not, in order. `STEM` is among them."""
        return self._tally.templates.expected(cell)

    def affixes(self, features: Cell) -> dict[str, int]:
        """How many entries use each overt allomorph of a morpheme."""
        return {text: len(users) for text, users in sorted(self._usage.users.get(features, {}).items())}

    def stems(self, lexeme: str) -> dict[str, int]:
        """How many entries use each allomorph of a lexeme's stem."""
        return dict(sorted(self._tally.stems.by_lexeme.get(lexeme, {}).items()))

    def explain(self, form: str, cell: Cell) -> list[Segmentation]:
        return [
            Segmentation(
                tuple(self._inventory.answer(m.text) for m in cut),
                tuple(label(m.features, "stem") for m in cut),
                p,
            )
            for cut, p in self.cut(form, cell)
        ]

    def report(self, limit: int | None = 200) -> dict[str, Any]:
        spell = self._inventory.spell
        found = {label(m): sorted(map(spell, texts)) for m, texts in sorted(self._usage.users.items())}
        for lexeme in list(self._lexicon.by_lexeme)[:limit]:
            found[lexeme] = sorted(map(spell, self.stems(lexeme)))
        reality = {"ranking": "economy", "score": 0, "laxity": {"features": 0}, "alive": 1}
        return {"reality": reality, "allomorphs": found}

    def save(self) -> Any:
        return {"cuts": list(self.cuts), "ranking": self._ranking.save()}

    def load(self, saved: Any) -> None:
        for entry, plain in zip(self._lexicon.entries, saved["cuts"], strict=True):
            cut = tuple([Morph(text, tuple(features)) for text, features in plain])
            self._make_room(entry)
            self._tally.put(entry, cut)
            self._usage.move(entry.index, (), cut)
            self.cuts[entry.index] = cut
        self._ranking.load(saved["ranking"])
