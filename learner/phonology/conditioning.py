"""Which allomorph occurs when (Manning 1998, "Learning phonological conditioning")."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from wugd.learner.cut import STEM, Cut, label
from wugd.learner.phonology.evidence import Token
from wugd.learner.phonology.id3 import Case, Clause, Slot, Tag, Tree
from wugd.learner.phonology.processes import STRONG, Paradigm, Template
from wugd.learner.phonology.sounds import Sounds
from wugd.learner.word import Cell

_LEFT = (Slot("{} __"), Slot("{} … __", kind="V"), Slot("{} … __", kind="C"))
_RIGHT = (Slot("__ {}"), Slot("__ … {}", kind="V"), Slot("__ … {}", kind="C"))
_OUTWARD = 0.85
"""An affix looks toward its stem first."""
_UNKNOWN = (None, None, None)


def slots(role: str) -> list[Slot]:
    """The neighbouring segment, the nearest vowel and the nearest consonant, left and then right."""
    left, right = (_OUTWARD if role == "prefix" else 1.0), (_OUTWARD if role == "suffix" else 1.0)
    return [*(s._replace(weight=left) for s in _LEFT), *(s._replace(weight=right) for s in _RIGHT)]


@lru_cache(maxsize=1 << 12)
def neighbours(previous: Cell | None, following: Cell | None) -> tuple[Tag, ...]:
    """The morphemes on either side, as tags."""
    sides = (("after", previous), ("before", following))
    return tuple(Tag("morpheme", f"{side} {label(x, 'the stem')}") for side, x in sides if x is not None)


@lru_cache(maxsize=1 << 12)
def features_of(cell: Cell) -> tuple[Tag, ...]:
    """The features of the word, as tags."""
    return tuple(Tag("morpheme", f"in a word with {feature}") for feature in cell)


def class_marks(cuts: Iterable[Cut], sounds: Sounds) -> dict[Tag, Cell]:
    """The affixes that a lexeme takes next to its stem: the signs of its inflectional class."""
    marks = {}
    for cut in cuts:
        for place, morph in enumerate(cut):
            if morph.features == STEM:
                for text, features in (*cut[max(place - 1, 0) : place], *cut[place + 1 : place + 2]):
                    marks[Tag("class", f"where {label(features)} is {sounds.text(text)}")] = features
    return marks


class Conditioning:
    """The decision tree of one morpheme. `counts` has its allomorphs, with 0 for one that is only predicted.

    Sounds and neighbouring morphemes are tried first. If they fail, the word's features and the class of
    its lexeme, which `marks` gives, are tried too. What is still left is lexical.
    """

    def __init__(
        self,
        paradigm: Paradigm,
        counts: Mapping[str, int],
        sounds: Sounds,
        marks: Callable[[str], Collection[Tag]] | None = None,
        templates: Sequence[Template] = (),
    ) -> None:
        self.label, self.role, self._sounds = paradigm.label, paradigm.role, sounds
        self.allomorphs = list(counts)
        number = {text: place for place, text in enumerate(counts)}
        self.tokens = [token for token in paradigm.tokens if token.text in number]
        outcomes = [number[token.text] for token in self.tokens]
        prior = [1 / len(counts)] * len(counts)
        varied = len(set(outcomes)) > 1
        cases = [self.case_of(token) if varied else Case(()) for token in self.tokens]
        self.tree = Tree(cases, outcomes, prior, slots(self.role), sounds)
        self.exceptions = self._unexplained(self.tree, templates)
        """The tokens that neither the tree nor an alternation accounts for."""
        if marks and self._failing:
            more = ((*features_of(token.entry.cell), *marks(token.entry.lexeme)) for token in self.tokens)
            cases = [Case(x.segments, (*x.tags, *tags)) for x, tags in zip(cases, more, strict=True)]
            wider = Tree(cases, outcomes, prior, slots(self.role), sounds)
            if len(exceptions := self._unexplained(wider, templates)) < len(self.exceptions):
                self.tree, self.exceptions = wider, exceptions

    def _unexplained(self, tree: Tree, templates: Sequence[Template]) -> list[Token]:
        return [
            token
            for token, outcome in zip(self.tokens, tree.predictions, strict=True)
            if (rival := self.allomorphs[outcome]) != token.text
            and not any(template.decides(token, rival) for template in templates)
        ]

    @property
    def _failing(self) -> bool:
        return len(self.exceptions) > (1 - STRONG) * len(self.tokens)

    @property
    def kinds(self) -> list[str]:
        """What decides: any of phonological, morpheme, class and lexical."""
        tests = [test for clause in self.tree.clauses for test, _ in clause.conditions]
        found = {test.tag.kind if test.tag else "phonological" for test in tests}
        if len(self.exceptions) < self.tree.errors:
            found.add("phonological")
        if self._failing or not found:
            found.add("lexical")
        return [kind for kind in ("phonological", "morpheme", "class", "lexical") if kind in found]

    def case(
        self, left: str | None, right: str | None, tags: Collection[Tag], unknown: Collection[str] = ()
    ) -> Case:
        """What the tree may ask about a place. A side that is None has not been spelled out yet."""
        before = _UNKNOWN if left is None else self._sounds.nearest(left)
        after = _UNKNOWN if right is None else self._sounds.nearest(right)
        return Case((*before, *after), tags, unknown)

    def case_of(self, token: Token, tags: Sequence[Tag] = ()) -> Case:
        return self.case(token.left, token.right, (*neighbours(token.previous, token.following), *tags))

    def text(self, clause: Clause) -> str:
        """A rule as in (12c): the higher its number, the higher its priority."""
        clauses = self.tree.clauses
        rule = f"{self.label} → {self._sounds.text(self.allomorphs[clause.outcome])}"
        if clause.conditions:
            return (
                f"{len(clauses) - clauses.index(clause)}: {rule} / {self.tree.environment(clause.conditions)}"
            )
        return f"{rule} / elsewhere" if len(clauses) > 1 else rule
