"""Understanding a form: which lexeme, with which features, could have given it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from heapq import nlargest
from itertools import pairwise

from wugd.learner.answers import Reading
from wugd.learner.cut import STEM
from wugd.learner.phonology import Phonology
from wugd.learner.speech import derivation
from wugd.learner.speech.alignment import Frame, affixed, shared_start
from wugd.learner.speech.cells import INNER
from wugd.learner.speech.change import undo
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.sounds import Memo
from wugd.learner.speech.stock import Stock, key
from wugd.learner.word import Cell

MAX_READINGS = 100
MAX_CUT = 2
"""Readings whose morphs come from the morphology. The others show a stem and what is on either side."""
FEW_CELLS = 12
"""So many cells can be tried one by one."""
FEW_LEXEMES = 500
"""So many lexemes can be compared with a form one by one."""
UNHEARD = 0.05
"""How many words a proportion that gives an unheard cell counts for."""

Produce = Callable[[str, Cell], dict[str, float]]
"""The coded forms of a heard lexeme in a cell, with their scores."""


@dataclass(slots=True)
class _Guess:
    """A base or stem, the weight of each way from it to the form, and the best way in words."""

    source: str
    weights: list[float]
    best: tuple[float, str]
    why: Callable[[], list[str]]


class Listener:
    """A reading weighs as much as a speaker would say it: its lexeme, times its cell and its affixes."""

    def __init__(self, experience: Experience, phonology: Phonology, produce: Produce) -> None:
        self._experience, self._phonology, self._produce = experience, phonology, produce
        self._stock = Stock(experience)
        self._guesses: dict[tuple[str, Cell], _Guess] = {}
        self._owners = Memo(self._find_owners)

    def parse(self, form: str, *, search: bool = True) -> list[Reading]:
        """The readings that were heard, and then with `search` those that were not."""
        experience = self._experience
        heard = {(entry.lexeme, entry.cell): entry for entry in experience.lexicon.by_form.get(form, ())}
        self._guesses = {}
        if search:
            experience.refresh(form)
            self._stock.refresh()
            self._owners.clear()
            self._by_frames(form)
            self._by_changes(form)
            self._by_speaking(form)
        weights = {x: math.fsum(guess.weights) for x, guess in self._guesses.items() if x not in heard}
        ranked = sorted(weights, key=lambda x: (-weights[x], x))[:MAX_READINGS]
        # What was not heard shares less than any one reading that was.
        rest = 0.1 / len(heard) if heard and ranked else float(bool(ranked))
        scale = rest / (math.fsum(weights.values()) or 1)
        readings = []
        for (lexeme, cell), entry in heard.items():
            morphs = self._spell([morph.text for morph in experience.morphology.cuts[entry.index]])
            readings.append(Reading(lexeme, cell, morphs, round((1 - rest) / len(heard), 6), ("heard",)))
        for lexeme, cell in ranked:
            guess = self._guesses[lexeme, cell]
            morphs = self._morphs(form, guess.source, cell if len(readings) < MAX_CUT else None)
            new = [] if lexeme in experience.lexicon.by_lexeme else ["a lexeme never heard"]
            score = float(f"{weights[lexeme, cell] * scale:.5g}")
            readings.append(Reading(lexeme, cell, morphs, score, (*guess.why(), *new)))
        return readings

    def _find_owners(self, source: str) -> list[tuple[str, float]]:
        """The lexemes that a base or stem may be, each with its probability."""
        stock, lexicon = self._stock, self._experience.lexicon
        known = stock.lexemes.get(source, {})
        share = (1 - stock.novelty) / len(lexicon.entries)
        owners = [(lexeme, count * share) for lexeme, count in known.items()]
        name = self._experience.inventory.answer(source)
        if name not in lexicon.by_lexeme and source == source.strip():
            owners.append((name, stock.novelty * stock.likelihood(source)))
        return owners

    def _note(
        self, owner: tuple[str, Cell], source: str, weight: float, tie: str, why: Callable[[], list[str]]
    ) -> None:
        guess = self._guesses.get(owner)
        if guess is None:
            self._guesses[owner] = _Guess(source, [weight], (weight, tie), why)
            return
        guess.weights.append(weight)
        if (weight, tie) > guess.best:
            guess.source, guess.best, guess.why = source, (weight, tie), why

    def _by_frames(self, form: str) -> None:
        """Strip a frame that was heard or guessed, as it is or as it would fit this stem."""
        experience, stock = self._experience, self._stock
        text, total = experience.inventory.text, len(experience.lexicon.entries)
        sources = Memo(self._phonology.sources)
        for at in range(1, len(form) + 1):
            tail = form[at:]
            ending = key(tail, experience.sounds)
            fits = Memo(partial(self._fit, form, at))
            for table, worth in ((stock.frames, 1.0), (stock.guessed(), UNHEARD)):
                for (cell, found), count in table.get(ending, {}).items():
                    if not (fit := fits[found]):
                        continue
                    base, weight = fit[0], fit[1] * worth * count / total
                    why = partial(derivation.by_frame, text, base, found, count, worth < 1)
                    tie = " ".join(found)
                    for source in [base] if found.lost or worth < 1 else sources[base]:
                        for lexeme, p in self._owners[source]:
                            self._note(
                                (lexeme, cell), source, weight * p * (1 if source == base else 0.1), tie, why
                            )

    def _fit(self, form: str, at: int, found: Frame) -> tuple[str, float] | None:
        """The base that a frame implies when its tail starts `at`, and how well the frame fits it."""
        head, lost, tail = found
        sounds = self._experience.sounds
        if len(head) >= at or (head and sounds.blur(head) != sounds.blur(form[: len(head)])):
            return None
        stem = form[len(head) : at]
        base, plain = stem + lost, head + stem + tail
        if self._experience.habits.fit[base, plain][0] == form:
            fit = 1.0
        elif plain == form:
            fit = 0.1
        elif not tail or form[at] == stem[-1] or sounds.likeness[form[at] + tail[0]] >= 0.3:
            fit = 0.003
        else:
            return None
        return base, fit * self._stock.affinity(base[-1], tail)

    def _by_changes(self, form: str) -> None:
        """Undo the changes that reach inside a stem, in the cells that have many or when cells are few."""
        experience = self._experience
        cells, total = experience.cells, len(experience.lexicon.entries)
        for cell in list(cells.based) if len(cells.based) <= FEW_CELLS else self._templatic(form):
            mapping = experience.mappings[cell]
            if mapping is None:
                continue
            share = len(cells.based[cell]) / total / sum(mapping.hits)
            for change, hits in zip(mapping.changes, mapping.hits, strict=True):
                for base in undo(change, form, experience.sounds):
                    why = partial(derivation.by_undoing, experience.inventory.text, base, change)
                    for lexeme, p in self._owners[base]:
                        self._note((lexeme, cell), base, 0.3 * share * hits * p, base, why)

    def _templatic(self, form: str) -> list[Cell]:
        """The cells where bases often change inside, by how many such words end as this form does."""
        alike = {}
        for cell, inner in self._experience.cells.inner.items():
            if 4 * inner > self._experience.cells.frames[cell].total():
                frames = self._experience.cells.frames[cell].items()
                found = [(x, n) for x, n in frames if x.lost == INNER]
                alike[cell] = (
                    sum(n * (x.tail == form[-2:]) + n * (x.head == form[:1]) / 2 for x, n in found) / inner
                )
        return [cell for cell in nlargest(FEW_CELLS, alike, key=alike.__getitem__) if alike[cell]]

    def _by_speaking(self, form: str) -> None:
        """In a small language, say the lexemes that sound most like the form, in every cell."""
        experience = self._experience
        lexicon = experience.lexicon
        if len(experience.cells.entries) > FEW_CELLS or len(lexicon.by_lexeme) > FEW_LEXEMES:
            return
        guessed = sorted({cell for found in self._stock.guessed().values() for cell, _ in found})
        cells = [*experience.cells.entries, *guessed[:FEW_CELLS]]
        found = {lexeme for lexeme, _ in self._guesses}
        for lexeme, other in self._resembling(form):
            if lexeme in found:
                continue
            share = (1 - self._stock.novelty) * len(lexicon.by_lexeme[lexeme]) / len(lexicon.entries)
            for cell in cells:
                if score := self._produce(lexeme, cell).get(form):
                    often = len(experience.cells.entries.get(cell, ())) or UNHEARD
                    weight = score * share * often / len(lexicon.entries)
                    self._note((lexeme, cell), other, weight, "", lambda: ["what this lexeme inflects to"])

    def _resembling(self, form: str) -> Iterator[tuple[str, str]]:
        """The two lexemes with a form most like this one, and that form."""
        ours = {*form, *pairwise(form)}
        best: dict[str, tuple[float, str]] = {}
        for lexeme, entries in self._experience.lexicon.by_lexeme.items():
            for other in (entries[0].base or "", *(entry.form for entry in entries[:FEW_CELLS])):
                theirs = {*other, *pairwise(other)}
                overlap = (len(ours & theirs) + shared_start(form, other)) / len(ours | theirs)
                best[lexeme] = max(best.get(lexeme, (0.0, "")), (overlap, other))
        return ((x, best[x][1]) for x in nlargest(2, best, key=lambda x: best[x][0]) if best[x][0] > 0.35)

    def _morphs(self, form: str, source: str, cell: Cell | None) -> tuple[str, ...]:
        head, tail = affixed(source, form) or (0, 0)
        end = len(form) - tail
        if cell is not None:
            for cut, _ in self._experience.morphology.cut(form, cell):
                stem = "".join(morph.text for morph in cut if morph.features == STEM)
                if stem == form[head:end] or (len(stem) == len(source) and stem.startswith(form[head:end])):
                    return self._spell([morph.text for morph in cut])
        return self._spell([form[:head], form[head:end], form[end:]])

    def _spell(self, morphs: list[str]) -> tuple[str, ...]:
        return tuple(self._experience.inventory.answer(morph) for morph in morphs if morph)
