"""ID3 with pruning, and its trees read as prioritised rules (Manning 1998)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wugd.learner.phonology.sounds import EDGE, Sounds, bundle

_MAX_DEPTH = 8
_MAX_TAGS = 48
_SIGNIFICANT = 7.0
"""Bits of information that a test must gain: about what it costs to say which test it is."""
_SINGLE_SEGMENT, _TAG = 0.95, 0.8
_N_LOG_N = np.arange(1 << 12) * np.log2(np.maximum(np.arange(1 << 12), 1))

MAX_EXAMPLES = len(_N_LOG_N) - 1


class Slot(NamedTuple):
    """A segment that may be asked about. `pattern` writes a class in its place; `weight` breaks near ties."""

    pattern: str
    weight: float = 1.0
    kind: str = ""
    """V or C, if the slot only ever holds that."""


class Tag(NamedTuple):
    """A fact about a word that is not a sound."""

    kind: str
    text: str


class Case(NamedTuple):
    """A segment for each slot, and tags. A slot that is None and a kind of tag in `unknown` are not known."""

    segments: tuple[str | None, ...]
    tags: Collection[Tag] = ()
    unknown: Collection[str] = ()


class Test(NamedTuple):
    """Whether the segment in a slot has one bit of its profile set, or else whether the case has a tag."""

    slot: int
    bit: int
    tag: Tag | None = None


Condition = tuple[Test, bool]


@dataclass(slots=True)
class Node:
    counts: list[int]
    shares: list[float]
    test: Test | None = None
    branches: tuple[Node, Node] | None = None
    """For no, and for yes."""

    @property
    def best(self) -> int:
        return self.shares.index(max(self.shares))


@dataclass(slots=True)
class Clause:
    """One rule of a default hierarchy. The first whose conditions hold applies; the last has none."""

    conditions: tuple[Condition, ...]
    outcome: int
    hits: int
    scope: int


class Tree:
    """A decision tree over outcomes numbered from 0. `prior` has a share for each, heard or not."""

    def __init__(
        self,
        cases: Sequence[Case],
        outcomes: Sequence[int],
        prior: Sequence[float],
        slots: Sequence[Slot],
        sounds: Sounds,
    ) -> None:
        self._slots, self._sounds = slots, sounds
        self._tags: list[Tag] = []
        self._seen = sorted(set(outcomes))
        answers = np.zeros((len(cases), 0), np.float32)
        if len(self._seen) > 1:
            answers = self._ask(cases)
        bits = len(sounds.names)
        natural = np.where(np.arange(bits) <= len(sounds.classes), 1, _SINGLE_SEGMENT)
        self._weights = np.concatenate([*(s.weight * natural for s in slots), np.full(len(self._tags), _TAG)])
        self._columns = np.flatnonzero(answers.any(axis=0) & ~answers.all(axis=0))
        self._answers = answers[:, self._columns]
        self._weights = self._weights[self._columns]
        self._labels = (np.array(self._seen)[:, None] == np.array(outcomes)).astype(np.float32)
        self._predictions = np.zeros(len(cases), np.intp)
        self.root = self._grow(np.arange(len(cases)), list(prior), 0)
        del self._answers, self._labels, self._columns, self._weights
        self.predictions: list[int] = self._predictions.tolist()
        """The outcome that the tree gives to each of its own cases."""
        self.clauses = self._clauses()

    @property
    def errors(self) -> int:
        return sum(clause.scope - clause.hits for clause in self.clauses)

    def shares(self, case: Case) -> list[float]:
        """The probability of each outcome. Where a test cannot be answered, both branches count."""
        return self._shares(self.root, case)

    def clause(self, case: Case) -> Clause:
        """The rule that applies to a case."""
        return next(
            clause
            for clause in self.clauses
            if all(bool(self._answer(test, case)) == wanted for test, wanted in clause.conditions)
        )

    def environment(self, conditions: Sequence[Condition], skip: int = -1) -> str:
        """Conditions as a linguist writes them, leaving out one slot."""
        parts = [
            slot.pattern.format(name)
            for number, slot in enumerate(self._slots)
            if number != skip and (name := self.described(conditions, number))
        ]
        tags = [("" if wanted else "not ") + test.tag.text for test, wanted in conditions if test.tag]
        return " and ".join(parts + tags)

    def described(self, conditions: Sequence[Condition], slot: int) -> str:
        """What the conditions ask of the segment in one slot."""
        sounds, kind = self._sounds, self._slots[slot].kind
        asked = [(test.bit, wanted) for test, wanted in conditions if test.slot == slot]
        having = [sounds.names[bit] for bit, wanted in asked if wanted]
        lacking = [sounds.names[bit] for bit, wanted in asked if not wanted]
        if having:
            opposites = {name: opposite for name in lacking if (opposite := sounds.opposite(name))}
            having, lacking = [*having, *opposites.values()], [x for x in lacking if x not in opposites]
        if all(name in sounds.classes and not name.startswith("{") for name in having):
            text = bundle([kind, *(name for name in having if name != kind)]) if asked else ""
            return text + (f"(not {' or '.join(lacking)})" if lacking else "")
        held = [*sounds.classes.get(kind, sounds.segments), EDGE]
        return sounds.spelled_out(
            x for x in held if all(sounds.profile(x) >> bit & 1 == y for bit, y in asked)
        )

    def _ask(self, cases: Sequence[Case]) -> NDArray[np.float32]:
        """A row for each case and a column for each test."""
        row_of = self._sounds.rows.get
        rows = np.array([row_of(segment or "", 0) for case in cases for segment in case.segments])
        tagged = Counter(tag for case in cases for tag in case.tags)
        useful = sorted((-count, tag) for tag, count in tagged.items() if 1 < count < len(cases))
        self._tags = [tag for _, tag in useful[:_MAX_TAGS]]
        column = {tag: number for number, tag in enumerate(self._tags)}
        tags = np.zeros((len(cases), len(column)), np.float32)
        width = len(column)
        cells = [
            n * width + column[tag] for n, case in enumerate(cases) for tag in case.tags if tag in column
        ]
        tags.flat[cells] = 1
        return np.hstack([self._sounds.matrix[rows].reshape(len(cases), -1), tags])

    def _grow(self, cases: NDArray[np.intp], prior: list[float], depth: int) -> Node:
        labels = self._labels[:, cases]
        totals = labels.sum(axis=1).astype(np.intp)
        size = labels.shape[1]
        counts = [0] * len(prior)
        for outcome, count in zip(self._seen, totals.tolist(), strict=True):
            counts[outcome] = count
        node = Node(
            counts, [(count + share) / (size + 1) for count, share in zip(counts, prior, strict=True)]
        )
        self._predictions[cases] = node.best
        if depth == _MAX_DEPTH or max(counts) == size or not len(self._columns):
            return node
        totals, kinds, answers = totals[totals > 0], labels[totals > 0], self._answers[cases]
        yes = (kinds @ answers).astype(np.intp)
        sizes = yes.sum(axis=0)
        entropy = _N_LOG_N[size] - _N_LOG_N[totals].sum()
        within = (_N_LOG_N[yes] + _N_LOG_N[totals[:, None] - yes]).sum(axis=0)
        gains = entropy - _N_LOG_N[sizes] - _N_LOG_N[size - sizes] + within
        if depth:
            gains[(sizes == 1) | (sizes == size - 1)] = 0
        best = int((np.round(gains * self._weights, 6) + 1e-7 * (2 * sizes <= size)).argmax())
        smaller = min(sizes[best], size - sizes[best])
        flawless = gains[best] > entropy - 1e-6 and (smaller > 1 or size <= 4)
        if not flawless and gains[best] < _SIGNIFICANT + 0.7 * (len(totals) - 2):
            return node
        column = int(self._columns[best])
        slot, bit = divmod(column, len(self._sounds.names))
        sounds = len(self._slots) * len(self._sounds.names)
        node.test = Test(slot, bit) if column < sounds else Test(-1, -1, self._tags[column - sounds])
        passing = answers[:, best] > 0
        no, yes_ = (self._grow(cases[x], node.shares, depth + 1) for x in (~passing, passing))
        node.branches = no, yes_
        return node

    def _answer(self, test: Test, case: Case) -> bool | None:
        if test.tag:
            return None if test.tag.kind in case.unknown else test.tag in case.tags
        segment = case.segments[test.slot]
        return None if segment is None else bool(self._sounds.profile(segment) >> test.bit & 1)

    def _shares(self, node: Node, case: Case) -> list[float]:
        while node.test and node.branches:
            answer = self._answer(node.test, case)
            if answer is None:
                no, yes = (self._shares(branch, case) for branch in node.branches)
                weight = sum(node.branches[1].counts) / sum(node.counts)
                return [(1 - weight) * one + weight * other for one, other in zip(no, yes, strict=True)]
            node = node.branches[answer]
        return node.shares

    def _clauses(self) -> list[Clause]:
        """The leaves as a default hierarchy, as in (12c). A rule that the next one covers is dropped."""
        clauses: list[Clause] = []
        for conditions, leaf in _leaves(self.root, ()):
            clause = Clause(conditions, leaf.best, leaf.counts[leaf.best], sum(leaf.counts))
            while (
                clauses
                and clauses[-1].outcome == clause.outcome
                and set(conditions) <= set(clauses[-1].conditions)
            ):
                covered = clauses.pop()
                clause.hits += covered.hits
                clause.scope += covered.scope
            clauses.append(clause)
        return clauses


def _leaves(
    node: Node, conditions: tuple[Condition, ...], default: int | None = None
) -> Iterator[tuple[tuple[Condition, ...], Node]]:
    """The special branch first, so that the other needs no condition and ends as the elsewhere case.

    A branch is special if the other only repeats the default that follows, or else if it is the smaller.
    """
    if not (node.test and node.branches):
        yield conditions, node
        return
    no, yes = ((not x.branches and x.best == default, sum(x.counts)) for x in node.branches)
    special = yes <= no
    general = node.branches[not special]
    yield from _leaves(node.branches[special], (*conditions, (node.test, special)), general.best)
    yield from _leaves(general, conditions, default)
