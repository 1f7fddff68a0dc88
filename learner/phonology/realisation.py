"""From a stem and morphemes to surface forms, under the learned phonology."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from math import prod
from operator import itemgetter
from typing import NamedTuple, TypeVar

from wugd.learner.cut import STEM, Cut, Morph, label
from wugd.learner.lexicon import Entry
from wugd.learner.phonology.analysis import Analysis, allomorphs_in, stem_paradigm
from wugd.learner.phonology.conditioning import Conditioning, class_marks, features_of, neighbours
from wugd.learner.phonology.evidence import Token, stem_tokens, tokens_in
from wugd.learner.phonology.id3 import Case, Tag
from wugd.learner.phonology.processes import site_at
from wugd.learner.phonology.stems import StemRule
from wugd.learner.phonology.wording import process_text
from wugd.learner.word import Cell

K = TypeVar("K")

_BEAM = 6
_FAINT = 0.004
_MAX_STEMS = 4
_MAX_STEM_RULES = 4
_MEMORY = 0.85
"""The weight of what a lexeme has been heard to do, against what the rules expect of it."""
_HINDSIGHT = 0.7
"""The weight of the whole word against the inner part, lest affixes merely agree with each other."""


class Realisation(NamedTuple):
    """A coded form, its probability, its morphs and the rules that chose them."""

    form: str
    probability: float
    morphs: Cut
    why: tuple[str, ...]


class _Rewrite(NamedTuple):
    rule: StemRule
    start: int
    end: int
    new: str


def realise(
    analysis: Analysis,
    stem: str,
    morphemes: Sequence[Cell],
    cell: Cell,
    words: Sequence[tuple[Entry, Cut]],
    affixes: Callable[[Cell], Mapping[str, int]],
) -> list[Realisation]:
    """The likeliest forms. `words` are the lexeme's own; `affixes` counts a new morpheme's morphs."""
    tokens = stem_tokens(words)
    basics = analysis.stem_rules.underlying(stem, tokens) if stem or tokens else {}
    found: list[tuple[float, tuple[str, ...], _Realiser]] = []
    for basic, weight in basics.items():
        if weight > 0.05:
            realiser = _Realiser(analysis, basic, morphemes, cell, words, tokens, affixes)
            found += [(weight * share, texts, realiser) for texts, share in realiser.words_made().items()]
    found.sort(key=lambda item: -item[0])
    best: dict[str, Realisation] = {}
    for share, texts, realiser in found:
        form = "".join(texts)
        if form in best:
            best[form] = best[form]._replace(probability=best[form].probability + share)
        elif len(best) < _BEAM and share > _FAINT * found[0][0]:
            best[form] = Realisation(form, share, tuple(map(Morph, texts, morphemes)), realiser.why(texts))
    return sorted(best.values(), key=lambda realisation: -realisation.probability)


class _Realiser:
    """The forms of one basic allomorph.

    Affixes are added outward from each possible stem, seeing only what is there already. Each whole word is
    then weighed again with both contexts of every morph known.
    """

    def __init__(
        self,
        analysis: Analysis,
        basic: str,
        morphemes: Sequence[Cell],
        cell: Cell,
        words: Sequence[tuple[Entry, Cut]],
        tokens: Sequence[Token],
        affixes: Callable[[Cell], Mapping[str, int]],
    ) -> None:
        self._analysis, self._sounds, self._affixes = analysis, analysis.sounds, affixes
        self._morphemes, self._cell, self._words = morphemes, cell, words
        self._centre = morphemes.index(STEM)
        self._basic, self._tokens = basic, tokens
        self._heard = allomorphs_in(self._tokens)
        self._marks = class_marks((cut for _, cut in words), self._sounds)
        self._choices: dict[tuple[int, str | None, str | None], dict[str, float]] = {}
        self._tags: dict[int, tuple[frozenset[Tag], tuple[str, ...]]] = {}
        self._habits: dict[int, set[str]] = {}

    def words_made(self) -> dict[tuple[str, ...], float]:
        """Each way to spell out the morphemes, with its probability."""
        stems = self._stems()
        words = [word for stem in stems for word in self._grow(stem, max(_BEAM // len(stems), 2))]
        return _normalised({texts: self._weigh(texts, inward) for texts, inward in words})

    def _grow(self, stem: str, width: int) -> list[tuple[tuple[str, ...], float]]:
        beam: list[tuple[tuple[str, ...], float]] = [((stem,), 1.0)]
        for place in (*range(self._centre + 1, len(self._morphemes)), *range(self._centre - 1, -1, -1)):
            grown = []
            for texts, score in beam:
                inner = "".join(texts)
                if place > self._centre:
                    choices = _likeliest(self._choose(place, inner[::-1], None), width)
                    grown += [((*texts, text), score * share) for text, share in choices]
                else:
                    choices = _likeliest(self._choose(place, None, inner), width)
                    grown += [((text, *texts), score * share) for text, share in choices]
            grown.sort(key=lambda item: -item[1])
            beam = [item for item in grown[:width] if item[1] > _FAINT * grown[0][1]]
        return beam

    def _weigh(self, texts: tuple[str, ...], inward: float) -> float:
        places = (place for place in range(len(texts)) if place != self._centre)
        whole = prod(self._choose(place, *_around(texts, place))[texts[place]] for place in places)
        stem = self._stem_share(texts[self._centre], *_around(texts, self._centre))
        return float(stem * whole**_HINDSIGHT * inward ** (1 - _HINDSIGHT))

    def _neighbours(self, place: int) -> tuple[Tag, ...]:
        around = (None, *self._morphemes, None)
        return neighbours(around[place], around[place + 2])

    def _case(self, conditioning: Conditioning, place: int, left: str | None, right: str | None) -> Case:
        if place not in self._tags:
            marks = [tag for tag, morpheme in self._marks.items() if morpheme != self._morphemes[place]]
            tags = frozenset((*self._neighbours(place), *features_of(self._cell), *marks))
            self._tags[place] = tags, () if marks else ("class",)
        return conditioning.case(left, right, *self._tags[place])

    def _choose(self, place: int, left: str | None, right: str | None) -> dict[str, float]:
        """The probability of each allomorph in a place. A side that is None is not spelled out yet."""
        key, morpheme = (place, left, right), self._morphemes[place]
        if key in self._choices:
            return self._choices[key]
        if morpheme not in self._analysis.evidence.uses:
            shares = _normalised(dict(sorted(self._affixes(morpheme).items())))
        else:
            chooser = self._analysis.chooser(morpheme)
            shares = chooser.shares(self._case(chooser.conditioning, place, left, right), left, right)
        if habits := self._habit(place):
            remembered = _normalised({text: shares.get(text, 0) + 1e-3 for text in sorted(habits)})
            shares = _mixed(shares, remembered, _MEMORY)
        self._choices[key] = shares
        return shares

    def _habit(self, place: int) -> set[str]:
        """The allomorphs that this lexeme has taken for a morpheme between the same neighbours."""
        if place not in self._habits:
            around = (None, *self._morphemes, None)
            self._habits[place] = {
                token.text
                for entry, cut in self._words
                for token in tokens_in(entry, cut, self._morphemes[place])
                if token.previous == around[place] and token.following == around[place + 2]
            }
        return self._habits[place]

    @cached_property
    def _rewrites(self) -> list[_Rewrite]:
        """The stem rules that could touch the basic allomorph."""
        rules = self._analysis.stem_rules.rules
        found = [_Rewrite(rule, *span) for rule in rules if (span := rule.apply(self._basic))]
        hopeful = sorted(((self._chance(x, None, None), n) for n, x in enumerate(found)), reverse=True)
        return [found[number] for chance, number in hopeful[:_MAX_STEM_RULES] if chance > 0.02]

    def _rewrite_case(self, rewrite: _Rewrite, left: str | None, right: str | None) -> Case:
        tags = self._neighbours(self._centre)
        case = rewrite.rule.case(self._basic, rewrite.start, rewrite.end, left or "", right or "", tags)
        if left is None or right is None:
            other = rewrite.rule.case(
                self._basic, rewrite.start, rewrite.end, self._sample, self._sample, tags
            )
            pairs = zip(case.segments, other.segments, strict=True)
            case = case._replace(segments=tuple(one if one == two else None for one, two in pairs))
        return case

    @cached_property
    def _sample(self) -> str:
        """A vowel and a consonant: any slot that they can fill lies outside the stem."""
        return min(self._sounds.vowels, default="") + min(self._sounds.consonants, default="")

    def _chance(self, rewrite: _Rewrite, left: str | None, right: str | None) -> float:
        return rewrite.rule.tree.shares(self._rewrite_case(rewrite, left, right))[1]

    @cached_property
    def _derived(self) -> dict[str, tuple[_Rewrite, ...]]:
        """Each stem that the rules can make, with the rules that make it."""
        derived: dict[str, tuple[_Rewrite, ...]] = {self._basic: ()}
        ordered = sorted(self._rewrites, key=lambda rewrite: (rewrite.start, rewrite.end))
        apart = [
            (a, b)
            for a, b in combinations(ordered, 2)
            if a.end <= b.start and a.start < a.end and b.start < b.end
        ]
        for chosen in (*((rewrite,) for rewrite in self._rewrites), *apart):
            stem = self._basic
            for _, start, end, new in reversed(chosen):
                stem = stem[:start] + new + stem[end:]
            derived.setdefault(stem, chosen)
        return derived

    def _stems(self) -> list[str]:
        return list(dict.fromkeys([*list(self._heard)[:_MAX_STEMS], *list(self._derived)[:_MAX_STEMS]]))

    @cached_property
    def _own(self) -> Conditioning:
        return Conditioning(stem_paradigm(self._tokens), self._heard, self._sounds)

    def _stem_share(self, stem: str, left: str, right: str) -> float:
        by_rule = self._by_rule(left, right)
        if not self._heard:
            return by_rule.get(stem, 0.0)
        own = {next(iter(self._heard)): 1.0}
        if len(self._heard) > 1:
            case = self._own.case(left, right, self._neighbours(self._centre))
            own = dict(zip(self._heard, self._own.tree.shares(case), strict=True))
        remembered = _normalised({text: share * (by_rule.get(text, 0) + 0.1) for text, share in own.items()})
        return _mixed(by_rule, remembered, self._trust(left, right)).get(stem, 0.0)

    def _trust(self, left: str, right: str) -> float:
        """How far the stems heard settle the matter: fully only if one stood in surroundings like these."""

        def kind(context: str) -> bool | None:
            return self._sounds.is_vowel(context[0]) if context else None

        if any(kind(t.left) == kind(left) and kind(t.right) == kind(right) for t in self._tokens):
            return _MEMORY
        return 0.2 if self._heard.keys() <= self._derived.keys() else 0.6

    def _by_rule(self, left: str, right: str) -> dict[str, float]:
        chances = [(rewrite, self._chance(rewrite, left, right)) for rewrite in self._rewrites]
        return _normalised(
            {
                stem: prod(chance if rewrite in chosen else 1 - chance for rewrite, chance in chances)
                for stem, chosen in self._derived.items()
            }
        )

    def why(self, texts: tuple[str, ...]) -> tuple[str, ...]:
        lines = []
        for place, text in enumerate(texts):
            left, right = _around(texts, place)
            lines += (self._why_stem if place == self._centre else self._why_affix)(place, text, left, right)
        return tuple(dict.fromkeys(lines))

    def _why_stem(self, place: int, stem: str, left: str, right: str) -> list[str]:
        name = self._sounds.text
        if stem == self._basic:
            return [f"stem {name(stem)}"]
        lines = [f"stem {name(self._basic)} → {name(stem)}" + (", as heard" if stem in self._heard else "")]
        for rewrite in self._derived.get(stem, ()):
            clause = rewrite.rule.tree.clause(self._rewrite_case(rewrite, left, right))
            if clause.outcome:
                lines.append(f"{rewrite.rule.text(clause)} ({clause.hits} of {clause.scope})")
        return lines

    def _why_affix(self, place: int, text: str, left: str, right: str) -> list[str]:
        morpheme = self._morphemes[place]
        lines = [f"{label(morpheme)} → {self._sounds.text(text)}"]
        if morpheme not in self._analysis.evidence.uses:
            return lines
        conditioning = self._analysis.conditioning(morpheme)
        clause = conditioning.tree.clause(self._case(conditioning, place, left, right))
        if conditioning.allomorphs[clause.outcome] == text:
            lines = [f"{conditioning.text(clause)} ({clause.hits} of {clause.scope})"]
        elif text in self._habit(place):
            lines[0] += ", as heard with this lexeme"
        elif text not in self._analysis.evidence.uses[morpheme]:
            lines[0] += ", an allomorph not yet heard"
        for template in self._analysis.templates(morpheme):
            for column, process in template.processes if text in template.rows else ():
                site = site_at(template.rows[text], column, left, right)
                if process.alternant(site.alternant) and not process.expected(site):
                    lines.append(process_text(process, self._sounds))
        return lines


def _likeliest(shares: Mapping[str, float], most: int) -> list[tuple[str, float]]:
    return sorted(shares.items(), key=itemgetter(1), reverse=True)[:most]


def _around(texts: Sequence[str], place: int) -> tuple[str, str]:
    return "".join(texts[:place])[::-1], "".join(texts[place + 1 :])


def _normalised(weights: Mapping[K, float]) -> dict[K, float]:
    total = sum(weights.values())
    return {key: weight / total for key, weight in weights.items()}


def _mixed(first: Mapping[str, float], second: Mapping[str, float], weight: float) -> dict[str, float]:
    return {x: (1 - weight) * first.get(x, 0) + weight * second.get(x, 0) for x in {**first, **second}}
