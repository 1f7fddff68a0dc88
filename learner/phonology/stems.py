"""Basic allomorphs, and the rules that derive the others: the step that Albro and Manning leave open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from math import log
from typing import NamedTuple

from wugd.learner.phonology.conditioning import neighbours
from wugd.learner.phonology.edits import Edit, Place, edits
from wugd.learner.phonology.evidence import Token
from wugd.learner.phonology.id3 import Case, Clause, Slot, Tag, Tree
from wugd.learner.phonology.sounds import EDGE, Sounds
from wugd.learner.sequences import spread

FEW_STEMS = 40
"""Among fewer stems than this, one is enough to make a rule."""
_MAX_RULES = 24
_MAX_CANDIDATES = 4
_MAX_CASES = 300
_MAX_FEATURES = 2
_SHORT = Tag("stem", "in a stem of one vowel")
_TARGET = 0


class Change(NamedTuple):
    """What edits have in common when they are one rule: the same features, or the same strings."""

    place: Place
    old: str
    new: str
    features: tuple[tuple[int, int], ...] = ()
    deleted: str = ""
    """V or C, for the loss of any single vowel or consonant."""


class Example(NamedTuple):
    """A stem in one word, beside its basic allomorph."""

    basic: str
    edits: tuple[Edit, ...]
    token: Token


class StemRule:
    """One change, with the tree that says where it applies."""

    def __init__(self, change: Change, seen: Mapping[str, str], examples: Sequence[Example], sounds: Sounds):
        self.change, self.seen, self._sounds, self._examples = change, dict(seen), sounds, examples
        self._length = len(next(iter(seen)))
        self._outputs: dict[str, str | None] = dict(seen)

    def apply(self, stem: str) -> tuple[int, int, str] | None:
        """The stretch of a stem that this rule would replace, and with what."""
        span = self.change.place.span(stem, self._length, self._sounds)
        if span is None:
            return None
        old = stem[span[0] : span[1]]
        new = self._outputs[old] if old in self._outputs else self._extend(old)
        return None if new is None else (*span, new)

    def undo(self, stem: str) -> Iterator[str]:
        """The stems that this rule is known to turn into this one."""
        for old, new in self.seen.items():
            if span := self.change.place.span(stem, len(new), self._sounds):
                start, end = span
                if stem[start:end] == new:
                    yield stem[:start] + old + stem[end:]

    def case(self, stem: str, start: int, end: int, left: str, right: str, tags: Collection[Tag]) -> Case:
        """What the tree may ask about a stretch of a basic allomorph, in a word."""
        nearest = self._sounds.nearest
        before, after = nearest(stem[:start][::-1] + left), nearest(stem[end:] + right)
        beyond = left[:1] if self.change.place.anchor == "start" else right[:1]
        if sum(map(self._sounds.vowels.__contains__, stem)) == 1:
            tags = (*tags, _SHORT)
        return Case((stem[start:end][:1] or EDGE, *after, beyond or EDGE, *before), tags)

    def case_of(self, stem: str, span: tuple[int, int, str], token: Token) -> Case:
        tags = neighbours(token.previous, token.following)
        return self.case(stem, span[0], span[1], token.left, token.right, tags)

    def clause(self, stem: str, span: tuple[int, int, str], token: Token) -> Clause:
        """The part of the rule that would apply to a basic allomorph in a token's place."""
        return self.tree.clause(self.case_of(stem, span, token))

    @cached_property
    def odds(self) -> float:
        """The stems that this rule changes, against those that have its output to begin with."""
        place, outputs = self.change.place, set(self.seen.values())
        own = {Edit(place, old, new) for old, new in self.seen.items()}
        changed = {example.basic for example in self._examples if own.intersection(example.edits)}
        basics = {example.basic for example in self._examples if not example.edits} - changed
        spans = ((x, place.span(x, len(min(outputs)), self._sounds)) for x in basics)
        return len(changed) / (
            1.5 + sum(span is not None and x[slice(*span)] in outputs for x, span in spans)
        )

    def done(self, example: Example, start: int, end: int, new: str) -> bool:
        return Edit(self.change.place, example.basic[start:end], new) in example.edits

    @cached_property
    def tree(self) -> Tree:
        spans = {basic: self.apply(basic) for basic in {example.basic for example in self._examples}}
        found = [(example, span) for example in self._examples if (span := spans[example.basic])]
        sample = spread(found, _MAX_CASES)
        cases = [self.case_of(example.basic, span, example.token) for example, span in sample]
        outcomes = [int(self.done(example, *span)) for example, span in sample]
        beyond = "{} before the stem" if self.change.place.anchor == "start" else "{} after the stem"
        after = Slot("__ {}"), Slot("__ … {}", 0.9, "V"), Slot("__ … {}", 0.95, "C")
        before = Slot("{} __", 0.95), Slot("{} … __", 0.9, "V"), Slot("{} … __", 0.9, "C")
        return Tree(cases, outcomes, [0.7, 0.3], [Slot("{}"), *after, Slot(beyond), *before], self._sounds)

    @property
    def clauses(self) -> list[Clause]:
        """The environments in which the change is the rule rather than the exception."""
        return [clause for clause in self.tree.clauses if clause.outcome]

    def text(self, clause: Clause) -> str:
        sounds, (anchor, offset) = self._sounds, self.change.place
        pairs = ", ".join(
            f"{sounds.text(old)} → {sounds.text(new)}" for old, new in sorted(self.seen.items())
        )
        if len(self.seen) > 1 and self.change.features:
            pairs = f"[{', '.join(sounds.value_name(*value) for value in self.change.features)}] ({pairs})"
        if target := self.tree.described(clause.conditions, _TARGET):
            pairs += f" if {target}"
        where = f"{offset} from the {anchor}" if offset else f"at the {anchor}"
        where = "in the last vowel" if anchor == "vowel" else where
        earlier = self.tree.clauses[: self.tree.clauses.index(clause)]
        unless = [
            self.tree.environment([x for x in other.conditions if x not in clause.conditions])
            for other in earlier
            if not other.outcome and set(clause.conditions) <= set(other.conditions)
        ]
        environment = self.tree.environment(clause.conditions, skip=_TARGET)
        text = f"{pairs} {where} of a stem" + (f" / {environment}" if environment else "")
        return text + (f", unless {' or '.join(unless)}" if unless else "")

    def _extend(self, old: str) -> str | None:
        """The change applied to a segment that it has not been heard with, once two others have shown it."""
        sounds, change = self._sounds, self.change
        new = None
        if len(self.seen) > 1 and change.deleted:
            new = "" if sounds.is_vowel(old) == (change.deleted == "V") else None
        elif len(self.seen) > 1 and change.features:
            same = (x for x in sounds.segments if sounds.difference(old, x) == change.features)
            new = next(same, None)
        if old in sounds.rows:
            self._outputs[old] = new
        return new


class StemRules:
    """The rules that some paradigms show, the best attested first."""

    def __init__(self, paradigms: Sequence[Sequence[Token]], sounds: Sounds) -> None:
        self._sounds = sounds
        self._tokens = [token for tokens in paradigms for token in tokens]
        self._cited = 2 * sum(bool(_base(tokens)) for tokens in paradigms) > len(paradigms)
        """Whether the rules start from bases, so that a new base needs no second thought."""
        self._shown: dict[tuple[Place, int], Counter[tuple[str, str]]] = {}
        self._rivals: dict[tuple[Change, str], Counter[Edit]] = {}
        for tokens in paradigms:
            for basic in [] if _base(tokens) else _candidates(tokens):
                for edit, outside in self._derived(basic, tokens):
                    self._rivals.setdefault((self._change(edit), outside), Counter())[edit] += 1
        examples: list[Example] = []
        seen: dict[Change, Counter[Edit]] = {}
        for tokens in paradigms:
            basic = self.basic(tokens)
            own = self.examples(basic, tokens)
            examples += own
            for edit in dict.fromkeys(edit for example in own for edit in example.edits):
                seen.setdefault(self._change(edit), Counter())[edit] += 1
        ranked = sorted(seen, key=lambda change: -seen[change].total())
        least = 1 if len(paradigms) < FEW_STEMS else 2
        self.rules = [
            StemRule(change, {e.old: e.new for e, _ in seen[change].most_common()[::-1]}, examples, sounds)
            for change in ranked[:_MAX_RULES]
            if seen[change].total() >= least
        ]

    def basic(self, tokens: Sequence[Token]) -> str:
        """The base if one was given; or else the allomorph from which the others follow most reliably.

        Final b → p is never contradicted, whereas p → b before a vowel is, by every stem that keeps its p.
        """
        if base := _base(tokens):
            return base
        candidates = _candidates(tokens)
        if not candidates:
            return tokens[0].text
        return min(candidates, key=lambda basic: (round(self._cost(basic, tokens), 6), -len(basic)))

    def underlying(self, stem: str, tokens: Sequence[Token]) -> dict[str, float]:
        """What the basic allomorph may be, with probabilities, for a stem said alone or for these tokens.

        A stem heard only as zup is zub about as often as other stems turned out to end in b.
        """
        surface = stem or self.basic(tokens)
        odds = {surface: 1.0}
        places = (
            [("", "", ())]
            if stem
            else [(x.left, x.right, neighbours(x.previous, x.following)) for x in tokens]
        )

        def applies(rule: StemRule, basic: str) -> bool:
            span = rule.apply(basic)
            cases = (rule.case(basic, span[0], span[1], *place) for place in places) if span else ()
            return bool(span) and all(rule.tree.clause(case).outcome for case in cases)

        if not (self._cited if stem else _base(tokens) or _candidates(tokens)):
            for rule in self.rules:
                sources = [source for source in rule.undo(surface) if applies(rule, source)]
                # A form that the rule would still change is not its output.
                if sources and not applies(rule, surface):
                    odds |= dict.fromkeys(sources, rule.odds / len(sources))
        return {basic: value / sum(odds.values()) for basic, value in odds.items()}

    def examples(self, basic: str, tokens: Sequence[Token]) -> list[Example]:
        """The tokens that phonology could derive from a basic allomorph."""
        paths = {
            text: () if text == basic else edits(basic, text, self._sounds)
            for text in {token.text for token in tokens}
        }
        return [Example(basic, path, token) for token in tokens if (path := paths[token.text]) is not None]

    def _change(self, edit: Edit) -> Change:
        place, old, new = edit
        if len(old) == 1 and not new:
            return Change(place, "", "", deleted="V" if self._sounds.is_vowel(old) else "C")
        if len(old) == len(new) == 1:
            features = self._sounds.difference(old, new)
            if features and len(features) <= _MAX_FEATURES:
                return Change(place, "", "", features)
        return Change(place, old, new)

    def _outside(self, token: Token, place: Place) -> str:
        """What the stem meets at the end nearest to a place: the edge, a vowel or a consonant."""
        context = token.left if place.anchor == "start" else token.right
        return "#" if not context else "V" if self._sounds.is_vowel(context[0]) else "C"

    def _derived(self, basic: str, tokens: Sequence[Token]) -> list[tuple[Edit, str]]:
        examples = self.examples(basic, tokens)
        return list(dict.fromkeys((e, self._outside(x.token, e.place)) for x in examples for e in x.edits))

    def _cost(self, basic: str, tokens: Sequence[Token]) -> float:
        cost = 5.0 * len({t.text for t in tokens} - {x.token.text for x in self.examples(basic, tokens)})
        for edit, outside in self._derived(basic, tokens):
            alike = self._rivals.get((self._change(edit), outside)) or Counter([edit])
            kept = sum(self._kept(other, outside) for other in alike)
            cost += log(1 + (kept + 0.5) / alike.total())
            # Between allophones either way is reliable, so the commoner segments are the basic ones.
            if len(edit.old) == len(edit.new):
                cost += 0.002 * sum(self._sounds.rows.get(other.old, 0) for other in alike) / len(alike)
        return cost

    def _kept(self, edit: Edit, outside: str) -> int:
        """How many lexemes show an edit's input unchanged in this environment."""
        key = place, length = edit.place, len(edit.old)
        if key not in self._shown:
            shown = {
                (token.text[span[0] : span[1]], self._outside(token, place), token.entry.lexeme)
                for token in self._tokens
                if (span := place.span(token.text, length, self._sounds))
            }
            self._shown[key] = Counter((old, where) for old, where, _ in shown)
        return self._shown[key][edit.old, outside]


def _base(tokens: Sequence[Token]) -> str | None:
    return next((token.entry.base for token in tokens if token.entry.base), None)


def _candidates(tokens: Sequence[Token]) -> list[str]:
    """The commonest allomorphs of a stem, if it has several."""
    if len({token.text for token in tokens}) < 2:
        return []
    return [text for text, _ in Counter(token.text for token in tokens).most_common(_MAX_CANDIDATES)]
