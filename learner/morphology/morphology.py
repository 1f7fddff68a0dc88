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
from wugd.learner.morphology.generality import Generality
from wugd.learner.morphology.given import given_cut
from wugd.learner.morphology.ranking import Ranking
from wugd.learner.morphology.report import MAX_STEMS, Reporter
from wugd.learner.morphology.search import Search
from wugd.learner.morphology.sounds import Sounds
from wugd.learner.morphology.tally import Path, Tally
from wugd.learner.morphology.usage import Usage
from wugd.learner.settings import Settings
from wugd.learner.word import Cell

MAX_ANSWERS = 5
AUTO_LAXITIES = (0, 1, 2)
"""The feature changes that the generality ranking tries when the laxity is `auto`."""
_VOWEL_GUESSES = (15, 60, 250, 1000)


class Morphology:
    def __init__(self, settings: Settings, inventory: Inventory, lexicon: Lexicon) -> None:
        self._settings, self._inventory, self._lexicon = settings, inventory, lexicon
        self.cuts: list[Cut] = []
        """The present cut of each entry, by its index."""
        self._watchers: list[set[int]] = []
        self._sounds = Sounds(inventory)
        changes = AUTO_LAXITIES if settings.laxity == "auto" else (settings.laxity,)
        laxities = [Laxity(count, settings.insertions, settings.metatheses) for count in changes]
        matcher = None if settings.laxity == "auto" else Matcher(self._sounds.distances, laxities[0])
        self._tally = Tally(self._sounds, lexicon, matcher)
        self._usage = Usage()
        self._last_cell: dict[str, Cell] = {}
        self._reporter = Reporter(inventory, self._tally, self._usage)
        self.ranking: Ranking = (
            Economy(self._tally, self._usage, self._commit)
            if settings.ranking == "economy"
            else Generality(self._tally, laxities, self._commit)
        )

    def watch(self) -> set[int]:
        """A set that receives the index of each entry whose cut is new or changed. Its owner empties it."""
        self._watchers.append(set())
        return self._watchers[-1]

    def add(self, entry: Entry) -> None:
        self._make_room(entry)
        if self._guess_vowels(entry):
            self._tally.recount()
        self.ranking.add(entry, given_cut(entry, self._sounds))

    def _make_room(self, entry: Entry) -> None:
        self._sounds.hear(entry.form)
        self._usage.hear(entry)
        before = self._last_cell.get(entry.lexeme, entry.cell)
        if before != entry.cell:
            self._tally.templates.compare(entry.cell, before)
        self._last_cell[entry.lexeme] = entry.cell
        self._tally.paths.append(())
        self.cuts.append(())

    def _guess_vowels(self, entry: Entry) -> bool:
        heard = self._lexicon.entries
        return entry.index in _VOWEL_GUESSES and self._sounds.find_vowels(
            [e.form for e in heard[: entry.index + 1]]
        )

    def _commit(self, index: int, path: Path) -> None:
        if path != self.cuts[index]:
            entry = self._lexicon.entries[index]
            self._usage.move(entry, self.cuts[index], path)
            self._tally.paths[index] = self.cuts[index] = tuple(map(Morph._make, path))
            self._reporter.note(entry)
            for watcher in self._watchers:
                watcher.add(index)

    def cut(self, form: str, cell: Cell) -> list[tuple[Cut, float]]:
        """The best cuts of any form that has these features, with their probabilities.

        A word that was heard keeps its cut, and comes first.
        """
        if not form:
            return []
        found = Search(self._tally, Entry(-1, form, "", cell), width=10).best(thorough=True)
        weights = {path: exp(found[0][0] - cost) for cost, path in found}
        if heard := [entry for entry in self._lexicon.by_form.get(form, ()) if entry.cell == cell]:
            own: Path = self.cuts[max(heard, key=lambda entry: (bool(entry.morphs), entry.index)).index]
            weights = {own: weights.pop(own, 0.0) + sum(weights.values()) + 1} | weights
        total = sum(weights.values())
        best = list(weights.items())[:MAX_ANSWERS]
        return [(tuple(map(Morph._make, path)), weight / total) for path, weight in best]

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
        """`cut`, spelled out with the evidence for each morph."""
        heard = [entry.lexeme for entry in self._lexicon.by_form.get(form, ()) if entry.cell == cell]
        answers = []
        for cut, chance in self.cut(form, cell):
            if chance >= 0.001:
                morphs = tuple(self._inventory.answer(morph.text) for morph in cut)
                glosses = tuple(label(morph.features, heard[0] if heard else "stem") for morph in cut)
                why = [f"{text}: {self._evidence(morph)}" for text, morph in zip(morphs, cut, strict=True)]
                if silent := sorted(set(cell).difference(*[morph.features for morph in cut])):
                    why.append(f"zero: {', '.join(silent)}")
                answers.append(Segmentation(morphs, glosses, round(chance, 4), tuple(why)))
        return answers

    def _evidence(self, morph: Morph) -> str:
        if not morph.features:
            return "a stem already heard" if morph.text in self._tally.stems.lexemes else "a new stem"
        name, total = label(morph.features), self._usage.totals.get(morph.features, 0)
        if users := len(self._usage.users.get(morph.features, {}).get(morph.text, ())):
            return f"{name} in {users} of the {total} words that mark it"
        return f"a new allomorph of {name}" if total else f"a guess at {name}, which has no morph yet"

    def report(self, limit: int | None = MAX_STEMS) -> dict[str, Any]:
        """Morphology's sections of a snapshot, with at most `limit` stems; with None, everything."""
        return self._reporter.report(self._settings.ranking, self.ranking.standing(), limit)

    def save(self) -> Any:
        return {"cuts": list(self.cuts), "ranking": self.ranking.save()}

    def load(self, saved: Any) -> None:
        for entry in self._lexicon.entries:
            self._make_room(entry)
            self._guess_vowels(entry)
        for entry, plain in zip(self._lexicon.entries, saved["cuts"], strict=True):
            cut = self.cuts[entry.index] = tuple([Morph(text, tuple(features)) for text, features in plain])
            self._tally.put(entry, cut)
            self._usage.move(entry, (), cut)
            self._reporter.note(entry)
        self.ranking.load(saved["ranking"])
