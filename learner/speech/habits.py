"""The habits of the whole language: how affixes fit their stems, and which sequences are familiar."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from wugd.learner.lexicon import Entry
from wugd.learner.sequences import shared_start
from wugd.learner.speech.accommodation import Accommodation, Affixed
from wugd.learner.speech.alignment import affixed, frame
from wugd.learner.speech.sounds import PLACE, SONORITY, SONORITY_AND_VOICING, Memo, Sounds
from wugd.learner.word import Cell

MAX_SAMPLE = 1000
MAX_SIBLINGS = 8

TIERS = ("pairs", "triples", "skeleton", "voicing", "place", "vowels")
"""The kinds of sequence whose rarity tells against a form."""
SURROUNDINGS = ("after V or C", "before V or C", "between V and C", "after voicing", "before voicing")
"""The ways to class what stands around a segment."""

Sequences = tuple[list[Hashable], ...]
Triple = tuple[str, str, str]


def milestone(size: int) -> int:
    """How many of a growing list to use: all of a few, 15 in 16 or more of a sample, two thirds of more."""
    dropped = max(size.bit_length() - (5 if size < 1024 else 2), 0)
    return size >> dropped << dropped


def sample(entries: Sequence[Entry]) -> list[Entry]:
    """Entries spread evenly up to the last milestone, at most `MAX_SAMPLE`."""
    size = milestone(len(entries))
    taken = min(size, MAX_SAMPLE)
    return [entries[number * size // taken] for number in range(taken)]


class Habits:
    """What a sample of the words shows."""

    def __init__(self, entries: Sequence[Entry], sounds: Sounds) -> None:
        self._entries, self._sounds = entries, sounds
        self.fit = Memo(self._fit, 5000)
        """For a source and a form: the form with its affixes fitted, and the log odds against it before."""
        self._voicing = Memo[str, int](lambda x: sounds.classes[x][SONORITY_AND_VOICING])
        self._place = Memo[str, tuple[int, int]](
            lambda x: (sounds.classes[x][PLACE], sounds.classes[x][SONORITY])
        )
        self._sequences = Memo(self._list, 5000)
        self._misplaced = Memo(self._misplace)

    def strangeness(self, form: str, known: Iterable[str], without: Collection[Entry] = ()) -> list[float]:
        """On each tier, how rare the sequences of a form are that the `known` forms do not have."""
        familiar = [self._sequences[other] for other in known]
        unheard = [self._sequences[entry.form] for entry in without if entry in self._sampled]
        found = []
        for tier, (sequences, counts) in enumerate(zip(self._sequences[form], self._counts, strict=True)):
            total = 0.0
            for sequence in sequences:
                for theirs in familiar:
                    if sequence in theirs[tier]:
                        break
                else:
                    count = counts.get(sequence, 0)
                    for theirs in unheard:
                        count -= theirs[tier].count(sequence)
                    total += (1 + count) ** -0.7
            found.append(total)
        return found

    def misplacement(self, form: str) -> list[float]:
        """For each of the `SURROUNDINGS`, the log odds against the segments that seldom stand in theirs.

        A sequence can be rare by chance. A common segment that shuns a whole class of places is an allophone.
        """
        return [sum(odds) for odds in zip(*(self._misplaced[x] for x in _neighbourhoods(form)), strict=True)]

    def may_become(self, ending: str, other: str) -> bool:
        """Whether fitting might turn one ending into another of the same length."""
        return ending == other or self._accommodations[0].may_become(ending, other)

    @cached_property
    def _sampled(self) -> frozenset[Entry]:
        return frozenset(self._entries)

    @cached_property
    def _counts(self) -> list[Counter[Hashable]]:
        counts: list[Counter[Hashable]] = [Counter() for _ in TIERS]
        tiers = zip(*(self._list(entry.form) for entry in self._entries), strict=True)
        for tally, lists in zip(counts, tiers, strict=False):
            tally.update([sequence for sequences in lists for sequence in sequences])
        return counts

    @cached_property
    def _places(self) -> Counter[Hashable]:
        """How often each segment, and each of V and C, was heard: at all, and in each surrounding."""
        counts: Counter[Hashable] = Counter()
        for triple, count in Counter(
            x for entry in self._entries for x in _neighbourhoods(entry.form)
        ).items():
            for what in (triple[1], (self._sounds.skeleton(triple[1]),)):
                for place in (None, *self._surroundings(triple)):
                    counts[what, place] += count
        return counts

    def _surroundings(self, triple: Triple) -> Iterable[Hashable]:
        before, _, after = triple
        left, right = self._sounds.skeleton(before), self._sounds.skeleton(after)
        return enumerate((left, right, (left, right), self._voicing[before], self._voicing[after]))

    def _misplace(self, triple: Triple) -> list[float]:
        counts, segment, kind = self._places, triple[1], (self._sounds.skeleton(triple[1]),)
        odds = []
        for place in self._surroundings(triple):
            usual = (counts[kind, place] + 0.5) / (counts[kind, None] + 2)
            found = (counts[segment, place] + 2 * usual) / (counts[segment, None] + 2)
            odds.append(max(math.log(usual / found), 0))
        return odds

    def _list(self, form: str) -> Sequences:
        sounds = self._sounds
        text, skeleton, segments = f"\0{form}\0", f"#{sounds.skeleton(form)}#", ["", *form, ""]
        return (
            [text[at : at + 2] for at in range(len(form) + 1)],
            [text[at : at + 3] for at in range(len(form))],
            [skeleton[at : at + 3] for at in range(len(form))],
            list(pairwise(map(self._voicing.__getitem__, segments))),
            [(a, b[0]) for a, b in pairwise(map(self._place.__getitem__, segments))],
            list(pairwise(sounds.vowels(form))),
        )

    @cached_property
    def _accommodations(self) -> tuple[Accommodation, Accommodation]:
        """For endings, and for beginnings read backwards."""
        siblings: dict[str, list[str]] = {}
        for entry in self._entries:
            siblings.setdefault(entry.lexeme, []).append(entry.form)
        tails: dict[Cell, list[Affixed]] = {}
        heads: dict[Cell, list[Affixed]] = {}
        for entry in self._entries:
            form = entry.form
            source = entry.base or _least_like(form, siblings[entry.lexeme][:MAX_SIBLINGS])
            if source and (sizes := affixed(source, form)):
                heads.setdefault(entry.cell, []).append(Affixed(form[::-1], sizes[0], ""))
                tails.setdefault(entry.cell, []).append(Affixed(form, sizes[1], self._cue(source)))
        return Accommodation(tails.values(), self._sounds), Accommodation(heads.values(), self._sounds)

    def _fit(self, pair: tuple[str, str]) -> tuple[str, float]:
        source, form = pair
        sizes = affixed(source, form)
        if sizes is None:
            return form, 0.0
        endings, beginnings = self._accommodations
        form, misfit = endings.fit(
            Affixed(form, self._beyond_root(source, form, sizes[1]), self._cue(source))
        )
        if not sizes[0] or (form[0] == source[0] and not frame(source, form)):  # No prefix, or an infix.
            return form, misfit
        backwards, more = beginnings.fit(Affixed(form[::-1], sizes[0], ""))
        return backwards[::-1], misfit + more

    def _beyond_root(self, source: str, form: str, size: int) -> int:
        """How much of an ending follows the source's own consonants, where a change reaches inside it."""
        found = frame(source, form)
        at = len(form) - size
        for segment in found.lost if found else "":
            if self._sounds.skeleton(segment) == "C":
                rest = self._sounds.blur(form[at:])
                if not rest.lstrip("\0").startswith(segment):
                    break
                at += rest.index(segment) + 1
        return len(form) - at

    def _cue(self, source: str) -> str:
        return self._sounds.vowels(source)[-1:]


def _neighbourhoods(form: str) -> Iterable[Triple]:
    return zip(["", *form], form, [*form[1:], ""], strict=False)


def _least_like(form: str, others: Iterable[str]) -> str | None:
    return min((x for x in others if x != form), key=lambda x: shared_start(x, form), default=None)
