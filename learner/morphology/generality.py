"""Albro's (1997) ranking: realities fork on a conflict, die on a word they cannot match, and are scored.

Conflicts are stored side by side, not multiplied out: each is tried against the best reality so far.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wugd.learner.cut import STEM
from wugd.learner.lexicon import Entry
from wugd.learner.morphology.consistent import ConsistentMorphemes, too_large
from wugd.learner.morphology.fuzzy import Laxity, Matcher
from wugd.learner.morphology.ranking import Commit, Rival, Standing
from wugd.learner.morphology.reality import Reality
from wugd.learner.morphology.tally import Path, Tally

EXACT = 24
"""Up to this many words the realities are scored after each word; then after each growth by a quarter."""
MAX_FORKS = 6
MAX_AUTO = 128
"""The laxity that leads at this many words is kept."""


def _rank(reality: Reality) -> tuple[int, int]:
    return -len(reality.unmatched), reality.score


class Generality:
    """Runs at each of `laxities`, from the lowest, until the next finds no better division of the words."""

    def __init__(self, tally: Tally, laxities: Sequence[Laxity], commit: Commit) -> None:
        self._tally, self._commit = tally, commit
        self._stages = [ConsistentMorphemes(Matcher(tally.sounds.distances, laxity)) for laxity in laxities]
        self._entries: list[Entry] = []
        self._given: dict[int, Path] = {}
        self._laxity = laxities[0]
        self.realities: list[Reality] = []
        """The best first."""
        self._scored_at = 0
        self._leads = 0

    def add(self, entry: Entry, given: Path | None) -> None:
        self._hear(entry, given)
        size, before = len(self._entries), self._leader()
        if size <= EXACT or 4 * size >= 5 * self._scored_at:
            self._score()
            changed = list(range(size))
        else:
            changed = self._extend(entry)
        if self._leader() != before:
            self._leads += size > 2
            changed = list(range(size))
        for index in changed:
            cut = self.realities[0].cuts[index]
            if cut != self._tally.paths[index]:
                if self._tally.paths[index]:
                    self._tally.take(self._entries[index])
                self._tally.put(self._entries[index], cut)
                self._commit(index, cut)

    def _leader(self) -> object:
        return self._laxity, self.realities and self.realities[0].choices

    def _hear(self, entry: Entry, given: Path | None) -> None:
        self._entries.append(entry)
        if given or too_large(entry):
            self._given[entry.index] = given or ((entry.form, STEM),)
        if not too_large(entry):
            for stage in self._stages:
                stage.hear(entry)

    def _extend(self, entry: Entry) -> list[int]:
        changed = self.realities[0].extend(entry)
        for reality in self.realities[1:]:
            reality.extend(entry)
        self.realities.sort(key=_rank, reverse=True)
        return changed

    def _score(self) -> None:
        self._scored_at = len(self._entries)
        best = self._stages[0]
        self.realities = self._fork(best)
        for stage in self._stages[1:]:
            realities = self._fork(stage)
            if _rank(realities[0]) <= _rank(self.realities[0]) or realities[0].cuts == self.realities[0].cuts:
                break
            best, self.realities = stage, realities
        self._laxity = best.matcher.laxity
        if self._scored_at >= MAX_AUTO:
            self._stages = [best]

    def _fork(self, stage: ConsistentMorphemes) -> list[Reality]:
        best = Reality(stage, self._entries, self._given)
        realities = [best]
        for choice in best.conflicts[:MAX_FORKS]:
            if not any(set(choice[0]) & set(features) for features, _ in best.choices):
                realities.append(Reality(stage, self._entries, self._given, (*best.choices, choice)))
                best = max(best, realities[-1], key=_rank)
        return sorted(realities, key=_rank, reverse=True)

    def standing(self) -> Standing:
        if not self.realities:
            return Standing(0, self._laxity, 1, 0, [])
        best, *others = self.realities
        alive = [reality for reality in others if not reality.unmatched]
        rivals: dict[tuple[int, Path], Rival] = {}
        for reality in alive:
            if differing := [index for index, cut in reality.cuts.items() if cut != best.cuts[index]]:
                example = differing[0], reality.cuts[differing[0]]
                rivals.setdefault(example, Rival(*example, len(differing), best.score - reality.score))
        return Standing(best.score, self._laxity, 1 + len(alive), self._leads, list(rivals.values()))

    def save(self) -> Any:
        return [self._scored_at, self._leads, list(self._laxity)]

    def load(self, saved: Any) -> None:
        """The realities are a function of the words, so they are found again from the last scoring on."""
        scored_at, self._leads, laxity = saved
        if scored_at >= MAX_AUTO:
            self._stages = [stage for stage in self._stages if stage.matcher.laxity == tuple(laxity)]
        for entry in self._tally.lexicon.entries[: len(self._tally.paths)]:
            self._hear(entry, self._tally.paths[entry.index] if entry.morphs else None)
            if len(self._entries) == scored_at:
                self._score()
            elif len(self._entries) > scored_at:
                self._extend(entry)
