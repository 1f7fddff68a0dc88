"""Fitting a borrowed affix to its new stem.

The phonology realises morphs that the morphology has cut. This works on uncut endings, so that whatever
a model or a proportion supplies can follow harmony and assimilation too.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from wugd.learner.speech.sounds import Memo, Sounds

MAX_ENDINGS = 12
"""The endings of a cell that each of its words is compared with."""

_SEGMENT, _VOWEL, _CUE = range(3)
Tally = dict[str, float]


class Affixed(NamedTuple):
    """A form, the length of its ending, and the last vowel of the form that it was made from."""

    form: str
    size: int
    cue: str


Case = tuple[str, tuple[str, str, str], str]
"""What followed a segment in one ending; and in another word, the triggers and what stood in its place."""


class Accommodation:
    """Which segments of an ending vary within a cell, and with what before them."""

    def __init__(self, cells: Iterable[Sequence[Affixed]], sounds: Sounds) -> None:
        self._sounds = sounds
        cases: dict[str, dict[Case, float]] = {}
        for words in cells:
            self._compare([word for word in words if word.size], len(words), cases)
        rules = {
            segment: _Rule(found, sounds)
            for segment, found in cases.items()
            if sum(n for (_, _, theirs), n in found.items() if theirs != segment) >= 0.5
        }
        self._rules = {segment: rule for segment, rule in rules.items() if rule.gain > 0}

    def fit(self, word: Affixed) -> tuple[str, float]:
        """The form with its ending fitted, and the log odds against it as it was."""
        form, size, cue = word
        made, misfit = form[: len(form) - size], 0.0
        for at in range(len(made), len(form)):
            segment = form[at]
            rule = self._rules.get(segment)
            if rule and made:
                view = rule.view
                triggers = (
                    made[-1] if view == _SEGMENT else cue if view == _CUE else self._sounds.vowels(made)
                )
                segment, odds = rule.choices[segment, form[at + 1 : at + 2], triggers[-3:]]
                misfit += odds
            made += segment
        return made, misfit

    def may_become(self, ending: str, other: str) -> bool:
        """Whether each segment of an ending is the other's, or often varies with it."""
        rules = self._rules
        pairs = zip(ending, other, strict=True)
        return all(x == y or (x in rules and rules[x].usual.get(y, 0) > 0.03) for x, y in pairs)

    def _compare(self, words: Sequence[Affixed], total: int, cases: dict[str, dict[Case, float]]) -> None:
        sounds = self._sounds
        endings = Counter(form[-size:] for form, size, _ in words).most_common(MAX_ENDINGS)
        # Nothing before an ending matters but its last vowel and its last segment.
        brief = Counter((sounds.vowels(f[: -n - 1])[-1:] + f[-n - 1 :], n, cue) for f, n, cue in words)
        for (form, size, cue), times in brief.items():
            for ending, count in endings:
                count -= ending == form[-size:]
                reach = min(size, len(ending))
                ours, theirs = ending[-reach:], form[-reach:]
                if not count or (size != len(ending) and reach < 2) or not self._alike(ours, theirs):
                    continue
                before, vowel = form[-reach - 1 : -reach], sounds.vowels(form[:-reach])[-1:]
                for at, segment in enumerate(theirs):
                    found = cases.setdefault(ours[at], {})
                    case = (ours[at + 1 : at + 2], (before, vowel, cue), segment)
                    found[case] = found.get(case, 0) + times * count / total
                    before, vowel = segment, sounds.vowels(segment) or vowel

    def _alike(self, ours: str, theirs: str) -> bool:
        """Whether two endings can be one affix: the same skeleton, and few other consonants."""
        if ours == theirs:
            return True
        sounds = self._sounds
        if sounds.skeleton(ours) != sounds.skeleton(theirs):
            return False
        odd = sum(map(str.__ne__, sounds.blur(ours), sounds.blur(theirs)))
        return odd <= 1 + len(ours) // 5 and (len(ours) > 1 or sounds.likeness[ours + theirs] >= 0.3)


class _Rule:
    """What one segment becomes, by the kind of trigger that tells most."""

    def __init__(self, cases: dict[Case, float], sounds: Sounds) -> None:
        self._sounds = sounds
        views = [_gather((x[view], theirs, n) for (_, x, theirs), n in cases.items()) for view in range(3)]
        self.view = view = min(range(3), key=lambda x: _cost(views[x]) * (1.05 if x == _CUE else 1))
        self._by_trigger = views[view]
        self._by_slot = _gather(((after, x[view]), theirs, n) for (after, x, theirs), n in cases.items())
        everywhere = self._grouped(())[()]
        self.gain = _cost({(): everywhere}) - _cost(views[view])
        """How much shorter the triggers make a description of the cases."""
        self.usual = {segment: n / sum(everywhere.values()) for segment, n in everywhere.items()}
        self.choices = Memo(self._choose)
        """For a segment, what follows it and its triggers: the best segment, and the log odds for it."""

    def _choose(self, key: tuple[str, str, str]) -> tuple[str, float]:
        segment, after, triggers = key
        odds = self.usual
        # A trigger that leaves the choice open is transparent: the one before it has a say.
        for trigger in reversed(triggers or [""]):
            found = self._odds(after, trigger)
            odds = {x: p * found[x] / self.usual[x] for x, p in odds.items()}
            if max(found.values()) > 0.8:
                break
        best, floor = max(odds, key=odds.__getitem__), sum(odds.values()) / 100
        return best, math.log((odds[best] + floor) / (odds.get(segment, 0) + floor))

    def _odds(self, after: str, trigger: str) -> Tally:
        """From the trigger's natural class down to this very slot, each level the prior of the next."""
        odds = self.usual
        tallies = [groups.get(self._values(trigger, features)) for features, groups in self._classes]
        for tally in (*tallies, self._by_trigger.get(trigger), self._by_slot.get((after, trigger))):
            if tally:
                total = sum(tally.values()) + 1
                odds = {x: (tally.get(x, 0) + p) / total for x, p in odds.items()}
        return odds

    @cached_property
    def _classes(self) -> list[tuple[tuple[int, ...], dict[Hashable, Tally]]]:
        """The triggers grouped by their most telling feature, and by the best two."""
        rows = [values for x in self._by_trigger if x and (values := self._sounds.features(str(x)))]
        varied = {column: n for n, column in enumerate(zip(*rows, strict=True)) if len(set(column)) > 1}
        found: list[tuple[tuple[int, ...], dict[Hashable, Tally]]] = []
        chosen: tuple[int, ...] = ()
        for _ in range(2 if varied else 0):
            options = [((*chosen, n), self._grouped((*chosen, n))) for n in varied.values()]
            found.append(min(options, key=lambda option: _cost(option[1])))
            chosen = found[-1][0]
        return found

    def _grouped(self, features: tuple[int, ...]) -> dict[Hashable, Tally]:
        keyed = [(self._values(str(trigger), features), tally) for trigger, tally in self._by_trigger.items()]
        return _gather((key, segment, n) for key, tally in keyed for segment, n in tally.items())

    def _values(self, trigger: str, features: tuple[int, ...]) -> tuple[int, ...]:
        values = self._sounds.features(trigger) if trigger else None
        return tuple([values[n] for n in features]) if values else ()


def _gather(cases: Iterable[tuple[Hashable, str, float]]) -> dict[Hashable, Tally]:
    groups: dict[Hashable, Tally] = {}
    for key, segment, n in cases:
        tally = groups.setdefault(key, {})
        tally[segment] = tally.get(segment, 0) + n
    return groups


def _cost(groups: dict[Hashable, Tally]) -> float:
    """The length of a description of the outcomes, given their groups."""
    cost = 0.0
    for tally in groups.values():
        total = sum(tally.values())
        cost += 0.5 * math.log1p(total) + sum(n * math.log(total / n) for n in tally.values())
    return cost
