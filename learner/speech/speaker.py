"""Inflecting and parsing."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from wugd.learner.answers import Inflection, Reading
from wugd.learner.generalization import Generalizer
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.phonology import Phonology
from wugd.learner.speech.candidates import Question
from wugd.learner.speech.cells import atoms
from wugd.learner.speech.experience import Experience
from wugd.learner.speech.listener import Listener
from wugd.learner.speech.ranking import probabilities
from wugd.learner.word import Cell

MAX_ANSWERS = 8
MAX_LENGTH = 200
"""The longest form, in segments, that is answered other than from memory."""
FAINT = 0.05
"""A form is not listed when it has less than this part of the best form's score."""

Why = Callable[[], tuple[str, ...]]


class Speaker:
    """Hearing a word costs nothing here: a question first takes in the words that are new."""

    def __init__(
        self,
        inventory: Inventory,
        lexicon: Lexicon,
        morphology: Morphology,
        generalizer: Generalizer,
        phonology: Phonology,
    ) -> None:
        self._inventory, self._lexicon = inventory, lexicon
        self._experience = Experience(inventory, lexicon, morphology)
        self._stages = self._experience, generalizer, phonology
        self._listener = Listener(self._experience, phonology, self._produce)

    def add(self, entry: Entry) -> None:
        """Nothing: the entry is in the lexicon."""

    def inflect(
        self, name: str, coded: str, cell: Cell, *, recall: bool = True, explain: bool = True
    ) -> list[Inflection]:
        """Forms of the lexeme called `name` if it was heard, or else of the base form `coded`.

        Without `recall`, the forms heard for this lexeme and cell give no support. Without `explain` the
        answers have no derivation, and come sooner.
        """
        answer = self._inventory.answer
        return [
            Inflection(answer(form), round(score, 5), why() if explain else ())
            for form, score, why in self._forms(name, coded, cell, recall)
        ]

    def parse(self, form: str) -> list[Reading]:
        """The readings of a coded form, best first."""
        return self._listener.parse(form, search=bool(self._lexicon.entries) and 0 < len(form) <= MAX_LENGTH)

    def question(self, name: str, coded: str, cell: Cell) -> Question | None:
        """The unranked candidates, recall aside. None when there is nothing to start from or to go by."""
        experience = self._experience
        experience.refresh(coded)
        entries = self._lexicon.by_lexeme.get(name, [])
        hidden = [entry for entry in entries if entry.cell == cell]
        known = [entry for entry in entries if entry.cell != cell]
        base = next((entry.base for entry in entries if entry.base), None) if entries else coded
        start = base or experience.stem(name, hidden) or (known[0].form if known else None)
        if not start or len(start) > MAX_LENGTH or len(self._lexicon.entries) == len(hidden):
            return None
        if cell and experience.cells.unheard(cell) == atoms(cell):
            return None
        return Question(self._stages, start, cell, known, hidden, based=bool(base and experience.cells.based))

    def save(self) -> Any:
        """Nothing: all of it follows from the lexicon and the other stages."""
        return None

    def load(self, saved: Any) -> None:
        """Nothing was saved."""

    def _forms(self, name: str, coded: str, cell: Cell, recall: bool) -> list[tuple[str, float, Why]]:
        heard = dict.fromkeys(x.form for x in self._lexicon.by_lexeme.get(name, ()) if x.cell == cell)
        if heard and recall:
            return [(form, 1 / len(heard), lambda: ("heard",)) for form in heard]
        question = self.question(name, coded, cell)
        if question is None or not question.candidates:
            return []
        candidates, unheard = question.candidates, question.unheard
        scores = probabilities(question.situation, [x.evidence for x in candidates], len(unheard))
        ranked = sorted(zip(scores, candidates, strict=True), key=lambda item: -item[0])[:MAX_ANSWERS]
        note = (f"no word was heard with {', '.join(unheard)}",) if unheard else ()
        listed = ranked[:1] + [
            (p, x) for p, x in ranked[1:] if p >= FAINT * ranked[0][0] and not x.is_stopgap
        ]
        return [(x.form, score, partial(x.why, *note)) for score, x in listed]

    def _produce(self, lexeme: str, cell: Cell) -> dict[str, float]:
        return {form: score for form, score, _ in self._forms(lexeme, "", cell, True)}
