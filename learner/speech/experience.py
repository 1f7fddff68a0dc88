"""What the words heard add up to, worked out when a question needs it.

Everything here is a function of the entries alone. What is kept between questions only saves time.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from wugd.learner.cut import STEM
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.sequences import spread
from wugd.learner.speech.alignment import Aligner, frame
from wugd.learner.speech.cells import MAX_ENDING, Cells, Proportion
from wugd.learner.speech.change import Change, abridged, affixing, changes
from wugd.learner.speech.exponence import Exponence, Profile, profile
from wugd.learner.speech.habits import Habits, milestone, sample
from wugd.learner.speech.mapping import Mapping, Model
from wugd.learner.speech.sites import Sites
from wugd.learner.speech.sounds import Memo, Sounds, unexpected
from wugd.learner.speech.traits import Traits, word_traits
from wugd.learner.word import Cell

MAX_MODELS = 600
"""Words of a cell that serve as models."""
MAX_RHYMES = 250
"""In a larger cell, words with one ending that serve as models, beside `MAX_PAIRS` of any ending."""
MAX_PAIRS = 100
"""Words of a cell that serve as models where there are no bases, or for the way from another cell."""
MAX_BORROWED = 60
"""Models from linked cells, and from cells that take the same affixes. A large cell takes more of those."""
MAX_NEIGHBOURS = 50
MAX_KEPT = 20_000_000
"""Numbers in the regressions that are kept between questions."""
SPARSE = 30
"""A cell with fewer words borrows from linked cells."""


class Experience:
    """The mappings between cells and the habits of the language, as of the last `refresh`."""

    def __init__(self, inventory: Inventory, lexicon: Lexicon, morphology: Morphology) -> None:
        self.inventory, self.lexicon, self.morphology = inventory, lexicon, morphology
        self.cells = Cells()
        self._heard = self._covered = 0
        self._guests: dict[str, str] = {}
        self._listen(Sounds(inventory, frozenset()))
        self.habits = Habits([], self.sounds)
        self._forget()

    def refresh(self, asked: str = "") -> None:
        """Take in the new entries, before a question about the coded form `asked`."""
        inventory, entries = self.inventory, self.lexicon.entries
        # The inventory lends codes to segments met only in questions, and may lend one twice.
        guests = {x: inventory.segment(x) for x in asked if x not in inventory.heard}
        stale = any(self._guests.get(x, text) != text for x, text in guests.items())
        stale |= len(inventory.heard) != len(self.sounds.segments)
        self._guests = guests if stale else self._guests | guests
        if self._heard == len(entries) and not stale:
            return
        for entry in entries[self._heard :]:
            self.cells.add(entry)
        self._heard = len(entries)
        if stale or self._covered != milestone(len(entries)):
            self._covered, words = milestone(len(entries)), sample(entries)
            odd = unexpected(
                inventory, [form for entry in words for form in (entry.form, entry.base) if form]
            )
            if stale or odd != self.sounds.odd:
                self._listen(Sounds(inventory, odd))
            self.habits = Habits(words, self.sounds)
        self._forget()

    def mapping(self, cell: Cell, source: str) -> Mapping | None:
        """The way to a cell. In a large cell, the models are mostly the words that end as `source` does."""
        if len(self.cells.based.get(cell, ())) <= MAX_MODELS:
            return self.mappings[cell]
        for size in range(1, MAX_ENDING + 1):
            count = len(self.cells.endings.get((cell, source[-size:]), ()))
            if count <= MAX_RHYMES:
                break
        return self._local[cell, source[-size:] if count else "", milestone(count)]

    def imagine(self, source: str, cell: Cell, without: Sequence[Entry] = ()) -> tuple[str, float] | None:
        """The likeliest form of a base or stem in a heard cell, by its mapping alone, and how sure it is."""
        mapping = self.mapping(cell, source)
        votes: dict[str, float] = {}
        for form, support in (
            mapping.propose(source, self.traits[source], without, 10).items() if mapping else ()
        ):
            weight = max(support.exact + 0.3 * support.loose, 0) + 0.01 * support.nearest
            if votes and weight < 0.03:
                continue
            fitted, misfit = self.habits.fit[source, form]
            moved = min(misfit / 2, 0.9)
            votes[fitted] = votes.get(fitted, 0) + weight * moved
            votes[form] = votes.get(form, 0) + weight * (1 - moved)
        best = max(votes, key=votes.__getitem__, default=None)
        return (best, min(votes[best], 1)) if best else None

    def stem(self, lexeme: str, without: Sequence[Entry] = ()) -> str | None:
        """A lexeme's commonest stem, and of those the longest, in its words but those `without`."""
        counts = Counter(self.morphology.stems(lexeme))
        for entry in without:
            counts.subtract(m.text for m in self.morphology.cuts[entry.index] if m.features == STEM)
        return max(+counts, key=lambda stem: (counts[stem], len(stem)), default=None) or None

    def sharing(self, cell: Cell, other: Cell) -> list[tuple[Entry, Entry]]:
        """The words of lexemes that were heard in both cells, the one in `other` first."""
        ours, theirs = self._lexemes[cell], self._lexemes[other]
        fewer = ours if len(ours) <= len(theirs) else theirs
        return [(theirs[name], ours[name]) for name in fewer if name in ours and name in theirs]

    def _listen(self, sounds: Sounds) -> None:
        """Start again on all that depends on which segments are vowels."""
        self.sounds, self.aligner = sounds, Aligner(sounds)
        self.traits = Memo[str, Traits](lambda form: word_traits(form, sounds), 20_000)
        self._local = Memo(self._local_mapping, 100)
        self._changes = Memo[tuple[str, str], tuple[Change, ...]](lambda x: changes(*x, self.aligner), 20_000)

    def _forget(self) -> None:
        """Start again on all that one more word can change."""
        cells = self.cells
        self._kept = 0
        self.mappings = Memo(self._mapping)
        """For a cell, the way to it from a base, or from a stem if its words have no bases."""
        self.routes = Memo(self._route)
        """For two cells that share a lexeme, the way from the first to the second."""
        self.sites = Memo(self._sites)
        self.exponence = Memo(self._exponence, 1000)
        self.nearest = Memo[Cell, list[tuple[Cell, int]]](
            lambda cell: cells.nearest(cell, MAX_NEIGHBOURS), 5000
        )
        self.proportions = Memo[Cell, list[Proportion]](
            lambda cell: cells.proportions(cell, self.nearest[cell]), 5000
        )
        self._profiles = Memo(self._profile, 5000)
        self._lexemes = Memo[Cell, dict[str, Entry]](
            lambda cell: {entry.lexeme: entry for entry in cells.entries.get(cell, [])[: 10 * MAX_MODELS]}
        )

    def _model(self, source: str, entry: Entry, kinship: float = 1.0) -> Model:
        found = self._changes[abridged(source, entry.form, self.sounds)]
        return Model(source, entry, self.traits[source], found, kinship)

    def _pairs(self, cell: Cell, most: int) -> list[tuple[str, Entry]]:
        """Words of a cell with their bases, or else with their stems as their other forms show them."""
        if cell in self.cells.based:
            return [(entry.base or "", entry) for entry in spread(self.cells.based[cell], most)]
        entries = spread(self.cells.entries.get(cell, []), min(most, MAX_PAIRS))
        stems = [self.stem(entry.lexeme, [entry]) or self.stem(entry.lexeme) for entry in entries]
        return [(stem, entry) for stem, entry in zip(stems, entries, strict=True) if stem]

    def _mapping(self, cell: Cell) -> Mapping | None:
        models = [self._model(source, entry) for source, entry in self._pairs(cell, MAX_MODELS)]
        if cell in self.cells.based:
            own = len(models)
            room = max(MAX_BORROWED, min(2 * own, MAX_MODELS - own))
            models += self._borrowed(cell, max(MAX_BORROWED - own, 0) if self.cells.are_many else room)
            if own < SPARSE:
                models += self._converted(cell, {model.entry.cell for model in models})
        return self._keep(models)

    def _local_mapping(self, key: tuple[Cell, str, int]) -> Mapping:
        cell, ending, count = key
        rhymes = spread(self.cells.endings.get((cell, ending), [])[:count], MAX_RHYMES)
        entries = dict.fromkeys([*rhymes, *spread(self.cells.based[cell][:MAX_MODELS], MAX_PAIRS)])
        return Mapping([self._model(entry.base or "", entry) for entry in entries], self.sounds)

    def _borrowed(self, cell: Cell, room: int) -> list[Model]:
        models: list[Model] = []
        for other, overlap in self.cells.kin(cell, 12):
            if overlap >= 0.15:
                pairs = self._pairs(other, room - len(models))
                models += [self._model(source, entry, 0.9 * overlap**0.5) for source, entry in pairs]
        return models

    def _converted(self, cell: Cell, used: set[Cell]) -> list[Model]:
        models: list[Model] = []
        others = [(other, distance) for other, distance in self.nearest[cell][:30] if other not in used]
        for link in self.cells.links(cell, others):
            if link.strength < 0.2 or len(models) >= MAX_BORROWED:
                break
            for base, entry in self._pairs(link.cell, 20):
                theirs = frame(base, entry.form)
                if ours := theirs and link.convert(theirs):
                    kinship = min(link.strength, 0.95)
                    models.append(Model(base, entry, self.traits[base], (affixing(ours),), kinship, True))
        return models

    def _route(self, cells: tuple[Cell, Cell]) -> Mapping | None:
        pairs = spread(self.sharing(cells[1], cells[0]), SPARSE if self.cells.are_many else MAX_PAIRS)
        return self._keep([self._model(source.form, entry) for source, entry in pairs])

    def _keep(self, models: list[Model]) -> Mapping | None:
        self._make_room(len(models) * (len(models) + 200))
        return Mapping(models, self.sounds) if models else None

    def _sites(self, mapping: Mapping) -> Sites:
        self._make_room(200_000)
        return Sites((x for x in mapping.models if x.kinship > 0.7 and not x.converted), self.aligner)

    def _make_room(self, numbers: int) -> None:
        self._kept += numbers
        if self._kept > MAX_KEPT:
            self._kept = numbers
            for memo in (self.mappings, self.routes, self.sites):
                memo.clear()

    def _profile(self, cell: Cell) -> Profile:
        return profile(cell, [(source, entry.form) for source, entry in self._pairs(cell, 20)], self.sounds)

    def _exponence(self, cell: Cell) -> Exponence | None:
        profiles = [self._profiles[x] for x in (cell, *(other for other, _ in self.nearest[cell]))]
        profiles = [found for found in profiles if found.words]
        return Exponence(cell, profiles, self.sounds) if profiles else None
