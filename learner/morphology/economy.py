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
MAX_SHIFT = 384
"""A morph with more users than this keeps its edges."""
MAX_PARADIGM = 10
"""The most words of a lexeme that are cut again together."""
MAX_SAMPLE = 32
"""The most words that similarity matching compares."""
MAX_AGENDA = 400
FRESH_STARTS = (16, 32, 64, 128, 256, 512)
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
        if _milestone(len(self._usage.in_cell[entry.cell])):
            self._doubt_cell(entry)
        if entry.index < MAX_SAMPLE or (entry.index < MAX_SHIFT and _milestone(entry.index + 1)):
            self._doubt("classes", STEM, "")
        if entry.index + 1 in FRESH_STARTS:
            self._reality()
        self._credit += EFFORT + EARLY_EFFORT * YOUTH**2 // (YOUTH**2 + entry.index**2 // 8)
        self._reflect()

    def _doubt(self, kind: str, morpheme: Cell, text: str) -> None:
        if len(self._agenda) < MAX_AGENDA:
            self._agenda[kind, morpheme, text] = None

    def _doubt_morphs(self, path: Path) -> None:
        for text, features in path:
            if features:
                users = len(self._usage.users[features][text])
                if users <= MAX_SHIFT and _milestone(users):
                    self._doubt("morph", features, text)
                users = self._usage.totals[features]
                if users <= MAX_SHIFT and _milestone(users):
                    self._doubt("morpheme", features, "")

    def _doubt_cell(self, entry: Entry) -> None:
        """A template that goes against what is known of its features may be held up only by its users."""
        template = tuple([features for _, features in self._tally.paths[entry.index]])
        templates = self._tally.templates
        if 1 < len(self._usage.in_cell[entry.cell]) <= MAX_SAMPLE and templates.is_odd(entry.cell, template):
            self._doubt("cell", entry.cell, "")

    def _cell(self, cell: Cell, _: str) -> None:
        self._recut(self._free(self._usage.in_cell[cell][:MAX_SAMPLE]), [{}])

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
        if entry.index == self._usage.in_cell[entry.cell][0]:
            self._doubt_cell(entry)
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
        self._recut(cuts, [{STEM: {guess: 1.0}} for guess in list(dict.fromkeys(guesses))[:7]])

    def _classes(self, _: Cell, __: str) -> None:
        """Move the edge of a whole class of stems; then try fusion, the last resort, on each paradigm."""
        cuts = self._free(range(min(MAX_SHIFT, len(self._entries))))
        self._try(self._promising(reanalysis.stem_shifts(self._entries, cuts)))
        by_lexeme = self._tally.lexicon.by_lexeme
        cuts = self._free(i for i in cuts if len(by_lexeme[self._entries[i].lexeme]) > 2)
        if 0 < len(cuts) <= MAX_GROUP and any(self._tally.erring(self._entries[i]) for i in cuts):
            self._try(reanalysis.fusions(self._entries, cuts))

    def _feature(self, morpheme: Cell, _: str) -> None:
        """Look for what the words with one feature have in common."""
        seedings = [{morpheme: guesses} for guesses, news in self._guess(morpheme[0], {}) if news]
        if seedings:
            self._recut(self._free(self._usage.sharing[morpheme[0]][-MAX_SAMPLE:]), seedings)

    def _reality(self) -> None:
        """Cut every word afresh from what each feature's words have in common."""
        texts: dict[int, str] = {}
        guessed = {(f,): found[0] for f in sorted(self._usage.sharing) if (found := self._guess(f, texts))}
        if any(news for _, news in guessed.values()):
            seeds = {morpheme: guesses for morpheme, (guesses, _) in guessed.items()}
            self._recut(self._free(range(len(self._entries))), [seeds])

    def _guess(self, feature: str, texts: dict[int, str]) -> list[tuple[matching.Guesses, bool]]:
        """Sets of likely morphs for a feature, each with whether many words are not yet cut that way."""
        sharing = [self._entries[index] for index in self._free(self._usage.sharing[feature][-MAX_SAMPLE:])]
        if len(sharing) < 2:
            return []
        others = [e for e in self._entries[-3 * MAX_SAMPLE :] if feature not in e.cell]
        for entry in sharing + others:
            if entry.index not in texts:
                texts[entry.index] = self._outside_stem(entry)
        self._credit -= 40 * len(sharing)
        morpheme, found = (feature,), []
        morphs = [next((t for t, f in self._tally.paths[e.index] if f == morpheme), "\n") for e in sharing]
        for guess in (matching.consistent_guesses, matching.frequent_guesses):
            guesses = guess(
                self._tally.sounds, [texts[e.index] for e in sharing], [texts[e.index] for e in others]
            )
            if guesses:
                doubtful = sum(
                    morph not in guesses and any(text in entry.form for text in guesses)
                    for entry, morph in zip(sharing, morphs, strict=True)
                )
                found.append((guesses, 4 * doubtful > len(sharing)))
        return found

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
        if not 0 < len(users) <= 2 * MAX_SHIFT or not (cuts := self._free(users)):
            return
        known = self._tally.affixes.spread[morpheme]
        proposals = self._promising(reanalysis.boundary_shifts(cuts, morpheme, known))
        proposals += self._promising(reanalysis.splits(self._tally, cuts, morpheme, text))
        path = next(iter(cuts.values()))
        suffix = reanalysis.place_of(path, morpheme) > reanalysis.place_of(path, STEM)
        by_lexeme = self._tally.lexicon.by_lexeme
        for size in range(1, min(4, len(text))):
            moved, rest = (text[:size], text[size:]) if suffix else (text[-size:], text[:-size])
            if rest in known and len(cuts) < MAX_GROUP:
                kin = {e.index for i in cuts for e in by_lexeme[self._entries[i].lexeme][:MAX_GROUP]}
                if len(cuts) < len(kin) <= MAX_GROUP:
                    proposals += self._promising(reanalysis.class_shifts(self._free(kin), moved, suffix), 6)
        if len(known) > 1 and len(cuts) <= MAX_SAMPLE:
            proposals += reanalysis.relabellings(self._entries, cuts, morpheme)
        if not self._try(proposals) and 1 < len(cuts) <= 12 and len(known) > 1:
            self._recut(cuts, [{}])

    def _morpheme(self, morpheme: Cell, _: str) -> None:
        """Move the edges of all a morpheme's morphs, or give them to other features."""
        if not 0 < self._usage.totals.get(morpheme, 0) <= 2 * MAX_SHIFT:
            return
        cuts = self._free(index for users in self._usage.users[morpheme].values() for index in users)
        if not cuts:
            return
        proposals = self._promising(reanalysis.boundary_shifts(cuts, morpheme, {}))
        if len(cuts) <= MAX_GROUP:
            proposals += reanalysis.relabellings(self._entries, cuts, morpheme)
        self._try(proposals)

    def _promising(self, proposals: Iterable[Proposal], slack: int = 0) -> list[Proposal]:
        """Costing a proposal is slow. First ask whether it shortens the list of stems and affixes."""
        kept = []
        for proposal in proposals:
            self._credit -= 3 + 2 * len(proposal)
            if reanalysis.growth(self._tally, self._usage, proposal) < slack + (
                2 if len(proposal) < 16 else 0
            ):
                kept.append(proposal)
        return kept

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
