"""The economy ranking, online.

Each new word takes its cheapest cut and earns a fixed allowance of effort. The effort goes to an agenda of
doubts (a paradigm, a morph, a feature), and then to earlier words in turn. A doubt yields rival cuts for
a group of words, and a rival that costs less than the present cuts replaces them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from wugd.learner.cut import STEM
from wugd.learner.lexicon import Entry
from wugd.learner.morphology import matching, reanalysis
from wugd.learner.morphology.reanalysis import Proposal
from wugd.learner.morphology.search import Search, Seeds
from wugd.learner.morphology.tally import Path, Tally, stem_of
from wugd.learner.morphology.usage import Usage
from wugd.learner.word import Cell

MAX_GROUP = 96
"""The most words that one reanalysis moves."""
MAX_PARADIGM = 10
"""The most words of a lexeme that are cut again together."""
MAX_SAMPLE = 32
"""The most words that similarity matching compares."""
MAX_AGENDA = 400
EFFORT = 120
"""Steps of search that each new word earns."""
EARLY_EFFORT = 4000
YOUTH = 150
"""While there are about this many words or fewer, each earns the early effort as well."""
_BETTER = 1e-6

Doubt = tuple[str, Cell, str]
"""What to reconsider: its kind, a morpheme, and a morph or lexeme."""


def _milestone(count: int) -> bool:
    """2, 3, 4, 6, 8, 12, 16, 24…"""
    return count > 1 and count // (count & -count) in (1, 3)


class Economy:
    def __init__(self, tally: Tally, usage: Usage, commit: Callable[[int, Path], None]) -> None:
        self._tally, self._usage, self._commit = tally, usage, commit
        self._entries = tally.lexicon.entries
        self._agenda: dict[Doubt, None] = {}
        self._credit = 0
        self._cursor = 0

    def add(self, entry: Entry, given: Path | None) -> None:
        tally = self._tally
        path = given or Search(tally, entry).best()[0][1]
        known = tally.stems.by_lexeme.get(entry.lexeme)
        surprising = known is not None and (
            stem_of(path) not in known
            or any(text not in tally.affixes.spread.get(features, ()) for text, features in path if features)
        )
        tally.put(entry, path)
        self._commit(entry.index, path)
        siblings = len(tally.lexicon.by_lexeme[entry.lexeme])
        if surprising and siblings <= MAX_PARADIGM:
            self._doubt("paradigm", STEM, entry.lexeme)
        for feature in entry.cell:
            if _milestone(len(self._usage.sharing[feature])):
                self._doubt("feature", (feature,), "")
        self._doubt_morphs(path)
        self._credit += EFFORT + EARLY_EFFORT * YOUTH**2 // (YOUTH**2 + entry.index**2 // 8)
        self._reflect()

    def _doubt(self, kind: str, morpheme: Cell, text: str) -> None:
        if len(self._agenda) < MAX_AGENDA:
            self._agenda[kind, morpheme, text] = None

    def _doubt_morphs(self, path: Path) -> None:
        for text, features in path:
            if features:
                users = len(self._usage.users[features][text])
                if users <= MAX_GROUP and _milestone(users):
                    self._doubt("morph", features, text)
                users = self._usage.totals[features]
                if users <= MAX_GROUP and _milestone(users):
                    self._doubt("morpheme", features, "")

    def _reflect(self) -> None:
        visits = 0
        while self._credit > 0:
            if self._agenda:
                kind, morpheme, text = doubt = next(iter(self._agenda))
                del self._agenda[doubt]
                self._credit -= 10
                getattr(self, "_" + kind)(morpheme, text)
            elif visits < len(self._entries):
                visits += 1
                self._cursor = (self._cursor + 1) % len(self._entries)
                self._revisit(self._entries[self._cursor])
            else:
                self._credit = 0

    def _revisit(self, entry: Entry) -> None:
        """Cut an earlier word again, and doubt what it rests on if that is rare."""
        self._credit -= 10
        if entry.morphs:
            return
        tally = self._tally
        old = tally.take(entry)
        search = Search(tally, entry)
        cost, path = search.best()[0]
        if path != old and cost > tally.cost(entry, old) - _BETTER:
            path = old
        tally.put(entry, path)
        self._credit -= search.work + 30
        if path != old:
            self._commit(entry.index, path)
            self._doubt_morphs(path)
        siblings = tally.lexicon.by_lexeme[entry.lexeme]
        rare = len(tally.stems.by_lexeme[entry.lexeme]) > 1
        for text, features in path:
            if features:
                users = self._usage.users[features][text]
                rare |= len(users) < 3
                if len(users) <= MAX_GROUP // 3 and entry.index == min(users):
                    self._doubt("morph", features, text)
        young = len(self._entries) < MAX_GROUP
        if (rare or young) and 1 < len(siblings) <= MAX_PARADIGM and (entry is siblings[0] or not young):
            self._doubt("paradigm", STEM, entry.lexeme)
        if young:
            for _, features in path:
                if features and all(entry.index <= min(u) for u in self._usage.users[features].values()):
                    self._doubt("morpheme", features, "")

    def _free(self, indexes: Iterable[int]) -> dict[int, Path]:
        """The present cuts of those words whose cut was not given."""
        return {i: self._tally.paths[i] for i in sorted(indexes) if not self._entries[i].morphs}

    def _paradigm(self, _: Cell, lexeme: str) -> None:
        """Try other stems for a lexeme."""
        cuts = self._free(entry.index for entry in self._tally.lexicon.by_lexeme[lexeme][:MAX_PARADIGM])
        if len(cuts) < 2:
            return
        forms = [self._entries[index].form for index in cuts]
        stems = self._tally.stems.allomorphs(lexeme)
        guesses = [*matching.stem_guesses(forms), *(stems if len(stems) > 1 else ())]
        self._recut(cuts, [{STEM: [guess]} for guess in list(dict.fromkeys(guesses))[:7]])

    def _feature(self, morpheme: Cell, _: str) -> None:
        """Look for what the words with one feature have in common."""
        sharing = self._usage.sharing[morpheme[0]]
        cuts = self._free(sharing[-MAX_SAMPLE:])
        others = [e for e in self._entries[-3 * MAX_SAMPLE :] if morpheme[0] not in e.cell]
        texts = [(self._entries[index].lexeme, self._outside_stem(self._entries[index])) for index in cuts]
        self._credit -= 30 * len(cuts)
        guesses = matching.affix_guesses(self._tally.sounds, texts, [self._outside_stem(e) for e in others])
        if not guesses:
            return
        doubtful = {
            index: path
            for index, path in cuts.items()
            if any(guess in self._entries[index].form for guess in guesses)
            and not any((guess, morpheme) in path for guess in guesses)
        }
        if 4 * len(doubtful) > len(cuts):
            self._recut(cuts, [{morpheme: guesses}])

    def _outside_stem(self, entry: Entry) -> str:
        """A word between edge marks, less the middle of what all its paradigm shares."""
        forms = [e.form for e in self._tally.lexicon.by_lexeme[entry.lexeme][:MAX_PARADIGM]]
        if entry.base is not None:
            forms.append(entry.base)
        form = entry.form
        if len(forms) > 1:
            core = matching.common_stretch([form, *forms])
            stem = stem_of(self._tally.paths[entry.index])
            if core and (core := matching.common_stretch([core, stem])):
                form = form.replace(core, "\0", 1)
        return f"\n{form}\n"

    def _morph(self, morpheme: Cell, text: str) -> None:
        """Move the edges of one morph, for a whole class if it is another morph and a bit more."""
        users = self._usage.users.get(morpheme, {}).get(text, ())
        if not 0 < len(users) <= MAX_GROUP or not (cuts := self._free(users)):
            return
        known = self._tally.affixes.spread[morpheme]
        proposals = list(reanalysis.boundary_shifts(cuts, morpheme, known))
        path = next(iter(cuts.values()))
        suffix = reanalysis.place_of(path, morpheme) > reanalysis.place_of(path, STEM)
        by_lexeme = self._tally.lexicon.by_lexeme
        for size in range(1, min(4, len(text))):
            moved, rest = (text[:size], text[size:]) if suffix else (text[-size:], text[:-size])
            if rest in known:
                kin = {e.index for i in cuts for e in by_lexeme[self._entries[i].lexeme][:MAX_GROUP]}
                if len(cuts) < len(kin) <= MAX_GROUP:
                    proposals.append(reanalysis.class_shift(self._free(kin), moved, suffix))
        if len(known) > 1:
            proposals += reanalysis.relabellings(self._entries, cuts, morpheme)
        if not self._try(proposals) and 1 < len(cuts) <= 12 and len(known) > 1:
            self._recut(cuts, [{}])

    def _morpheme(self, morpheme: Cell, _: str) -> None:
        """Move the edges of all a morpheme's morphs, or give them to other features."""
        if not 0 < self._usage.totals.get(morpheme, 0) <= MAX_GROUP:
            return
        cuts = self._free(index for users in self._usage.users[morpheme].values() for index in users)
        if not cuts:
            return
        proposals = list(reanalysis.relabellings(self._entries, cuts, morpheme))
        if len(self._usage.users[morpheme]) > 1:
            proposals += reanalysis.boundary_shifts(cuts, morpheme, {})
        self._try(proposals)

    def _take(self, indexes: Iterable[int]) -> float:
        """Take words out of the tally, last first, and return what their cuts had cost."""
        tally, cost = self._tally, 0.0
        for index in sorted(indexes, reverse=True):
            entry = self._entries[index]
            path = tally.take(entry)
            cost += tally.cost(entry, path)
            self._credit -= 15 + 8 * len(path)
        return cost

    def _put(self, cuts: Proposal) -> None:
        for index, path in cuts.items():
            self._tally.put(self._entries[index], path)
            self._credit -= 5 + 3 * len(path)

    def _try(self, proposals: Iterable[Proposal]) -> bool:
        """Adopt the proposal that saves most, if any saves."""
        tally, best, most = self._tally, None, _BETTER
        for proposal in proposals:
            old = {i: tally.paths[i] for i, path in proposal.items() if path != tally.paths[i]}
            saving = self._take(old)
            self._put({index: proposal[index] for index in old})
            saving -= self._take(old)
            self._put(old)
            if saving > most:
                best, most = {index: proposal[index] for index in old}, saving
        if best is None:
            return False
        for index in best:
            tally.take(self._entries[index])
        self._adopt(best)
        return True

    def _recut(self, old: Proposal, seedings: list[Seeds]) -> bool:
        """Cut a group of words afresh under each set of seeds, and keep the cheapest result."""
        tally, best, least = self._tally, old, self._take(old) - _BETTER
        tried = [old]
        for seeds in seedings:
            new: Proposal = {}
            for index in sorted(old, key=lambda i: self._turn(i, seeds)):
                search = Search(tally, self._entries[index], seeds)
                new[index] = search.best()[0][1]
                tally.put(self._entries[index], new[index])
                self._credit -= search.work + 15
            if new in tried:
                for index in new:
                    tally.take(self._entries[index])
                continue
            tried.append(new)
            if (cost := self._take(new)) < least:
                best, least = new, cost
        if best is old:
            self._put(old)
        else:
            self._adopt(best)
        return best is not old

    def _turn(self, index: int, seeds: Seeds) -> tuple[bool, int, int]:
        """Words that hold a seed go first, and simple words before complex ones."""
        entry = self._entries[index]
        return not any(x in entry.form for texts in seeds.values() for x in texts), len(entry.cell), index

    def _adopt(self, cuts: Proposal) -> None:
        self._put(cuts)
        for index, path in cuts.items():
            self._commit(index, path)
        for index in sorted(cuts):
            for text, features in cuts[index]:
                if features and len(self._usage.users[features][text]) <= 2 * len(cuts):
                    self._doubt("morph", features, text)

    def save(self) -> Any:
        return [list(self._agenda), self._credit, self._cursor]

    def load(self, saved: Any) -> None:
        agenda, self._credit, self._cursor = saved
        self._agenda = {(kind, tuple(morpheme), text): None for kind, morpheme, text in agenda}
