"""The phonology as a stage of the learner: when it looks at the cuts, and what it can be asked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wugd.learner.answers import Finding
from wugd.learner.cut import Cut, Morph
from wugd.learner.inventory import Inventory
from wugd.learner.lexicon import Entry, Lexicon
from wugd.learner.morphology import Morphology
from wugd.learner.phonology.analysis import Analysis
from wugd.learner.phonology.audit import audit
from wugd.learner.phonology.evidence import Evidence
from wugd.learner.phonology.realisation import Realisation, realise
from wugd.learner.phonology.report import plots, report
from wugd.learner.phonology.sounds import Sounds
from wugd.learner.settings import Settings
from wugd.learner.word import Cell

_MAX_WORDS_OF_LEXEME = 64


def patience(evidence: Evidence) -> tuple[int, int]:
    """How many new words make the next milestone, and how many will do if each has an allomorph not yet seen.

    Every word counts at once up to 256. Later an analysis must pay for itself, and it costs more the more
    allomorphs there are.
    """
    types = len(evidence.cuts)
    allomorphs = sum(map(len, evidence.uses.values()))
    share = min(max((allomorphs / 250) ** 2, 1 / 8 if types < 1024 else 1 / 2), 1)
    return 1 if types < 256 else int(types * share), 1 + allomorphs**2 // 120


class Phonology:
    """Alternations, conditioning, stem rules and two-level rules of the cuts at the last milestone.

    A milestone only takes in the cuts that are new or changed. The analysis waits for a question and
    reads samples of bounded size, so neither a word nor a snapshot costs more as the lexicon grows.
    """

    def __init__(
        self, settings: Settings, inventory: Inventory, lexicon: Lexicon, morphology: Morphology
    ) -> None:
        self._inventory, self._lexicon, self._morphology = inventory, lexicon, morphology
        self._changed = morphology.watch()
        self._evidence = Evidence(lexicon)
        self._report: dict[str, Any] | None = None
        self._start_over()

    @property
    def milestone(self) -> int:
        """How many entries the analysis covers."""
        return len(self._evidence.cuts)

    @property
    def sounds(self) -> Sounds:
        """Vowels, consonants and classes: from features, or induced where there are none."""
        return self._analysis.sounds

    def add(self, entry: Entry) -> None:
        cuts, known, uses = self._morphology.cuts, self.milestone, self._evidence.uses
        self._surprises += any(x and text not in uses.get(x, ()) for text, x in cuts[entry.index])
        words, surprises = self._patience
        if entry.index + 1 - known >= words or self._surprises >= surprises:
            for index in (*(x for x in self._changed if x < known), *range(known, entry.index + 1)):
                self._evidence.put(index, cuts[index])
            self._changed.clear()
            self._start_over()

    def realise(
        self, stem: str, morphemes: Sequence[Cell], lexeme: str | None = None, cell: Cell = ()
    ) -> list[Realisation]:
        """The forms of a stem or base with these overt morphemes, `STEM` among them, best first.

        A heard `lexeme` brings its own allomorphs and class, and then an empty `stem` means its basic one.
        """
        entries = self._lexicon.by_lexeme.get(lexeme or "", [])[:_MAX_WORDS_OF_LEXEME]
        words = [(entry, self._morphology.cuts[entry.index]) for entry in entries]
        return realise(self._analysis, stem, morphemes, cell, words, self._morphology.affixes)

    def allomorphs(self, features: Cell) -> tuple[str, ...]:
        """The overt allomorphs of an affix: those heard, and then those predicted."""
        heard = sorted(self._morphology.affixes(features))
        predicted = self._analysis.predicted(features) if features in self._evidence.uses else []
        return tuple(dict.fromkeys([*heard, *predicted]))

    def sources(self, stem: str) -> list[str]:
        """A stem, and then the basic forms that a rule could have turned into it."""
        rules = self._analysis.stem_rules.rules
        return list(dict.fromkeys([stem, *(x for rule in rules if rule.clauses for x in rule.undo(stem))]))

    def afresh(self) -> Analysis:
        """The analysis of every word as it is cut now, milestone or not. Reads every word."""
        evidence = Evidence(self._lexicon)
        for index, cut in enumerate(self._morphology.cuts):
            evidence.put(index, cut)
        return Analysis(evidence, self._inventory)

    def audit(self) -> list[Finding]:
        return audit(self.afresh())

    def plots(self) -> list[dict[str, Any]]:
        """The PMI tables and the sweep of each alternation in the snapshot."""
        return plots(self._analysis)

    def report(self) -> dict[str, Any]:
        if self._report is None:
            self._report = report(self._analysis)
        return dict(self._report)

    def save(self) -> Any:
        """The milestone, and the cuts at that time of the words that have been cut again since."""
        cuts = self._evidence.cuts
        earlier = [[index, cuts[index]] for index in sorted(self._changed) if index < len(cuts)]
        return [self.milestone, earlier, self._surprises]

    def load(self, saved: Any) -> None:
        milestone, earlier, surprises = saved
        old: dict[int, Cut] = {n: tuple(Morph(text, tuple(x)) for text, x in cut) for n, cut in earlier}
        for index, cut in enumerate(self._morphology.cuts[:milestone]):
            self._evidence.put(index, old.get(index, cut))
        self._changed.clear()
        self._changed.update(old)
        self._start_over()
        self._surprises = surprises

    def _start_over(self) -> None:
        self._analysis = Analysis(self._evidence, self._inventory)
        self._report = None
        self._patience, self._surprises = patience(self._evidence), 0
