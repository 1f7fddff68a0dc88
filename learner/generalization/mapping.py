"""Everything learned about the way from one kind of base to one cell."""

from __future__ import annotations

from collections import Counter

from wugd.learner.generalization.change import Change, Pair, Place, factor, starts
from wugd.learner.generalization.phonotactics import Phonotactics
from wugd.learner.generalization.rivalry import Output, Rivalry
from wugd.learner.generalization.rules import Workspace


class Mapping:
    """Pairs, the changes that they show, and the rules of those changes, worked out when they are needed."""

    def __init__(self, workspace: Workspace, phonotactics: Phonotactics | None) -> None:
        self.pairs: list[Pair] = []
        self.counts: dict[tuple[Place, str], Counter[str]] = {}
        """How many pairs show each change, by its place and old segments, then its new ones."""
        self.changes = 0
        self.recurring: dict[Change, int] = {}
        """The counts of the changes that several pairs show."""
        self._workspace = workspace
        self._phonotactics = phonotactics
        self._rivalries: dict[tuple[Place, str], Rivalry] = {}

    def add(self, pair: Pair) -> None:
        self.pairs.append(pair)
        change = factor(*pair)
        counts = self.counts.get(change[:2])
        if counts is None:
            counts = self.counts[change[:2]] = Counter()
        count = counts[change.new] = counts[change.new] + 1
        if count > 1:
            self.recurring[change] = count
        else:
            self.changes += 1

    def rivalry(self, place: Place, old: str) -> Rivalry:
        """The sites, repairs and rules of the changes of `old`, brought up to date."""
        rivalry, known = self._rivalries.get((place, old)), self._phonotactics
        if rivalry is None or (known and known.width != rivalry.sites.width):
            rivalry = self._rivalries[place, old] = Rivalry(place, old, self._workspace, known)
        rivalry.update(self.pairs, self.counts[place, old])
        return rivalry

    def forget(self) -> None:
        for rivalry in self._rivalries.values():
            rivalry.forget()

    def outputs(self, base: str, floor: float = 0.0) -> list[Output]:
        """Every form that a rule with a confidence above `floor` derives from `base`, best first."""
        best: dict[str, Output] = {}
        for place, old in [key for key in self.counts if key[1] in base]:
            if found := starts(place, old, base):
                rivalry = self.rivalry(place, old)
                for output in (x for start in found for x in rivalry.derive(base, start, floor)):
                    if output.form not in best or output.score > best[output.form].score:
                        best[output.form] = output
        return sorted(best.values(), key=lambda output: (-output.score, output.form))
