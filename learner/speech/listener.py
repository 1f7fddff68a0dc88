"""Understanding a form: which lexeme, with which features, could have given it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from heapq import nlargest
from itertools import accumulate, pairwise

from wugd.learner.answers import Reading
from wugd.learner.cut import STEM
from wugd.learner.phonology import Phonology
from wugd.learner.sequences import shared_start
from wugd.learner.speech import derivation
from wugd.learner.speech.alignment import Frame, affixed
from wugd.learner.speech.cells import INNER
from wugd.learner.speech.change import undo
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.sounds import Memo
from wugd.learner.speech.stock import Stock, key
from wugd.learner.word import Cell

MAX_READINGS = 200
MAX_CUT = 5
"""Readings whose morphs come from the morphology. The others show a stem and what is on either side."""
FEW_CELLS = 12
"""So many cells can be tried one by one."""
FEW_LEXEMES = 200
"""So many lexemes can be compared with a form one by one."""
MAX_SPOKEN = 12
"""Beyond the three likest lexemes, others are inflected until so many forms have been said."""
UNFITTED, MISFITTED = 0.1, 0.001
"""The odds of an affix that does not adapt to its stem, and of one that adapts wrongly."""
DISCOUNT = 0.5
"""Taken from each count of a frame in a cell: what was heard once is often an accident."""
UNHEARD = 0.01
"""How many words a proportion that gives an unheard cell counts for."""
MAX_RESEMBLING = 6
"""Frames never heard whose features are guessed."""
FAINT = 1e-3
"""Such a frame is passed over when it weighs less than this part of the best reading."""

Why = Callable[[], list[str]]
Produce = Callable[[str, Cell], dict[str, float]]
"""The coded forms of a heard lexeme in a cell, with their scores."""


@dataclass(slots=True)
class _Guess:
    """A base or stem, the weight of each way from it to the form, and the best way in words."""

    source: str
    weights: list[float]
    best: tuple[float, str]
    why: Why


class Listener:
    """A reading weighs as much as a speaker would say it: its lexeme, times its cell and its affixes."""

    def __init__(self, experience: Experience, phonology: Phonology, produce: Produce) -> None:
        self._experience, self._heard = experience, 0
        self._said = Memo[tuple[str, Cell], dict[str, float]](lambda question: produce(*question))
        self._stock = Stock(experience)
        self._guesses: dict[tuple[str, Cell], _Guess] = {}
        self._owners, self._sources = Memo(self._find_owners), Memo(phonology.sources)

    def parse(self, form: str, *, search: bool = True) -> list[Reading]:
        """The readings that were heard, and then with `search` those that were not."""
        experience = self._experience
        heard = {(entry.lexeme, entry.cell): entry for entry in experience.lexicon.by_form.get(form, ())}
        self._guesses = {}
        if search:
            experience.refresh(form)
            self._stock.refresh()
            self._owners.clear()
            self._sources.clear()
            if self._heard != len(experience.lexicon.entries):
                self._heard = len(experience.lexicon.entries)
                self._said.clear()
            self._by_frames(form)
            self._by_changes(form)
            self._by_resemblance(form)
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
        whys, plain = Memo[Why, list[str]](lambda why: why()), Memo(partial(self._plain, form))
        for lexeme, cell in ranked:
            guess = self._guesses[lexeme, cell]
            cut = self._cut(form, guess.source, cell, not readings) if len(readings) < MAX_CUT else None
            new = [] if lexeme in experience.lexicon.by_lexeme else ["a lexeme never heard"]
            score = float(f"{weights[lexeme, cell] * scale:.5g}")
            readings.append(
                Reading(lexeme, cell, cut or plain[guess.source], score, (*whys[guess.why], *new))
            )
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

    def _note(self, owner: tuple[str, Cell], source: str, weight: float, tie: str, why: Why) -> None:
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
        total = len(experience.lexicon.entries)
        for at in range(1, len(form) + 1):
            ending = key(form[at:], experience.sounds)
            for table, worth in ((stock.frames, 1.0), (stock.guessed(), UNHEARD)):
                for found, cells in table.get(ending, {}).items():
                    if not cells or not (fit := self._fit(form, at, found)):
                        continue
                    base, weight, tie = fit[0], fit[1] * worth / total, " ".join(found)
                    why = partial(derivation.by_frame, experience.inventory.text, base, found, worth < 1)
                    altered = not found.lost and worth == 1 and fit[1] > 0.1
                    for source in self._sources[base] if altered else [base]:
                        for lexeme, p in self._owners[source]:
                            p *= weight if source == base else weight / 10
                            for cell, count in cells.items():
                                self._note((lexeme, cell), source, p * (count - DISCOUNT), tie, why)

    def _fit(self, form: str, at: int, found: Frame) -> tuple[str, float] | None:
        """The base that a frame implies when its tail starts `at`, and how well the frame fits it."""
        head, lost, tail = found
        sounds, habits = self._experience.sounds, self._experience.habits
        if len(head) >= at or (head and sounds.blur(head) != sounds.blur(form[: len(head)])):
            return None
        stem = form[len(head) : at]
        base, plain = stem + lost, head + stem + tail
        if habits.may_become(tail, form[at:]) and habits.fit[base, plain][0] == form:
            fit = 1.0
        elif plain == form:
            fit = UNFITTED
        elif (
            not tail
            or habits.may_become(tail, form[at:])
            or (form[at], form[at + 1 :]) == (stem[-1], tail[1:])
        ):
            fit = MISFITTED
        else:
            return None
        return base, fit * self._stock.affinity[base[-1], tail]

    def _by_resemblance(self, form: str) -> None:
        """Strip any frame that is like those heard, and guess its features from its stretches."""
        resemblance, text = self._stock.resemblance(), self._experience.inventory.text
        if resemblance is None:
            return
        floor = FAINT * max((guess.best[0] for guess in self._guesses.values()), default=0)
        options = [
            (p * q, lexeme, base, found)
            for base, found, p in resemblance.frames(form)
            if p > floor
            for lexeme, q in self._owners[base]
            if p * q > floor
        ]
        meanings = Memo(resemblance.cells)
        for p, lexeme, base, found in nlargest(MAX_RESEMBLING, options):
            why = partial(derivation.by_resemblance, text, base, found)
            for cell, share in meanings[found]:
                self._note((lexeme, cell), base, p * share, "", why)

    def _by_changes(self, form: str) -> None:
        """Undo the changes that reach inside a stem, in the cells that have many or when cells are few."""
        experience = self._experience
        cells, total = experience.cells, len(experience.lexicon.entries)
        for cell in list(cells.based) if len(cells.based) <= FEW_CELLS else self._templatic(form):
            mapping = experience.mappings[cell]
            if mapping is None:
                continue
            share = len(cells.based[cell]) / total / sum(mapping.hits)
            changes = dict(zip(mapping.changes, mapping.hits, strict=True))
            if (rhymes := experience.mapping(cell, form)) and rhymes is not mapping:
                changes = dict.fromkeys(rhymes.changes, DISCOUNT) | changes  # Too rare to be in the sample.
            for change, hits in changes.items():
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
        guessed = sorted(
            {cell for x in self._stock.guessed().values() for cells in x.values() for cell in cells}
        )
        cells = [*experience.cells.entries, *guessed[:FEW_CELLS]]
        spoken = 0
        for rank, (lexeme, other) in enumerate(self._resembling(form)):
            entries = lexicon.by_lexeme[lexeme]
            share = (1 - self._stock.novelty) * len(entries) / len(lexicon.entries)
            gaps = [cell for cell in cells if all(entry.cell != cell for entry in entries)]
            spoken += len(gaps)
            if rank >= 3 and spoken > MAX_SPOKEN:
                break
            for cell in gaps:
                if score := self._said[lexeme, cell].get(form):
                    often = len(experience.cells.entries.get(cell, ())) or UNHEARD
                    weight = score * share * often / len(lexicon.entries)
                    self._note((lexeme, cell), other, weight, "", lambda: ["what this lexeme inflects to"])

    def _resembling(self, form: str) -> Iterator[tuple[str, str]]:
        """The lexemes with a form like this one, the likest first, and that form."""
        blur = self._experience.sounds.blur

        def pieces(text: str) -> set[str | tuple[str, str]]:
            return {*text, *pairwise(f"#{blur(text)}")}

        ours = pieces(form)
        best: dict[str, tuple[float, str]] = {}
        for lexeme, entries in self._experience.lexicon.by_lexeme.items():
            for other in (entries[0].base or "", *(entry.form for entry in entries[:FEW_CELLS])):
                theirs = pieces(other)
                overlap = (len(ours & theirs) + shared_start(blur(form), blur(other))) / len(ours | theirs)
                best[lexeme] = max(best.get(lexeme, (0.0, "")), (overlap, other))
        return ((x, best[x][1]) for x in sorted(best, key=lambda x: -best[x][0]) if best[x][0] > 0.2)

    def _plain(self, form: str, source: str) -> tuple[str, ...]:
        head, tail = affixed(source, form) or (0, 0)
        return self._spell([form[:head], form[head : len(form) - tail], form[len(form) - tail :]])

    def _cut(self, form: str, source: str, cell: Cell, search: bool) -> tuple[str, ...] | None:
        """The form cut as a heard word with affixes of the same size is, or with `search` cut afresh."""
        head, tail = affixed(source, form) or (0, 0)
        if cut := self._stock.cut_like(cell, head, tail):
            spare = len(form) - sum(len(morph.text) for morph in cut if morph.features != STEM)
            ends = list(accumulate(spare if morph.features == STEM else len(morph.text) for morph in cut))
            if spare > 0 and ends[-1] == len(form):
                return self._spell([form[start:end] for start, end in pairwise([0, *ends])])
        for cut, _ in self._experience.morphology.cut(form, cell) if search else ():
            stem = "".join(morph.text for morph in cut if morph.features == STEM)
            if (
                source.startswith(stem)
                if len(stem) != len(source)
                else stem.startswith(form[head : len(form) - tail])
            ):
                return self._spell([morph.text for morph in cut])
        return None

    def _spell(self, morphs: list[str]) -> tuple[str, ...]:
        return tuple(self._experience.inventory.answer(morph) for morph in morphs if morph)
