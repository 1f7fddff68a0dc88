"""From one form of a word to another, by the changes that like words took."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wugd.learner.lexicon import Entry
from wugd.learner.speech.change import Change, apply
from wugd.learner.speech.regression import Regression
from wugd.learner.speech.sounds import Sounds
from wugd.learner.speech.traits import Traits
from wugd.learner.word import Cell

MAX_TRIED = 40
"""Changes tried on one source."""
MAX_LOOSE = 8
"""Changes that are also tried loosely."""
FAINT = 0.04
"""The search ends at a change with less than this part of the support found."""


class Model(NamedTuple):
    """A heard word as a model for others.

    `kinship` is 1 in the cell asked for, and less in a cell that behaves alike. A `converted` model has
    had its cell's affix exchanged for that of the cell asked for.
    """

    source: str
    entry: Entry
    traits: Traits
    changes: tuple[Change, ...]
    kinship: float = 1.0
    converted: bool = False


@dataclass(slots=True)
class Support:
    """What the models say for one form: by changes that fit, and by those that nearly do."""

    change: Change
    model: Model
    nearest: float
    exact: float = 0.0
    loose: float = 0.0
    hits: float = 0.0


class Mapping:
    """A regression from the traits of a source form to its change.

    Of the rival ways to state its change, each model backs those that most other models share.
    """

    def __init__(self, models: Sequence[Model], sounds: Sounds) -> None:
        self.models, self._sounds = models, sounds
        counts = Counter(change for model in models for change in model.changes)
        numbers: dict[Change, int] = {}
        rows, columns, shares, kinds = [], [], [], []
        self._rows_of: dict[Entry, list[int]] = {}
        for row, model in enumerate(models):
            weights = [counts[change] ** 4 * 0.8**rank for rank, change in enumerate(model.changes)]
            total, most = sum(weights), max(weights)
            for change, weight in zip(model.changes, weights, strict=True):
                if weight > most / 20:
                    rows.append(row)
                    columns.append(numbers.setdefault(change, len(numbers)))
                    shares.append(weight / total)
            kinds.append(numbers[model.changes[weights.index(most)]])
            self._rows_of.setdefault(model.entry, []).append(row)
        self._converted = [row for row, model in enumerate(models) if model.converted]
        self.changes = list(numbers)
        self._rows, self._columns, self._shares = np.array(rows), np.array(columns), np.array(shares)
        members: list[list[int]] = [[] for _ in numbers]
        for row, column in zip(rows, columns, strict=True):
            members[column].append(row)
        self._members = [np.array(found) for found in members]
        self._kinship = np.array([model.kinship for model in models])
        self.hits: list[float] = np.bincount(columns, self._kinship[rows] * self._shares).tolist()
        """How many models back each change, a borrowed one counting for less."""
        self._habit = 0.02 * np.log1p(self.hits)
        cells: dict[Cell, int] = {}
        groups = [cells.setdefault(model.entry.cell, len(cells)) for model in models]
        self._regression = Regression(
            np.array([model.traits for model in models]),
            kinds,
            steep=1.0,
            noise=0.3,
            kinship=self._kinship if len(cells) > 1 else None,
            groups=groups,
        )

    def propose(
        self, source: str, traits: Traits, without: Collection[Entry] = (), most: int = MAX_TRIED
    ) -> dict[str, Support]:
        """The forms that the changes make of a source. The words `without` serve as no model."""
        near = self._regression.likeness(traits)
        gone = [row for entry in without for row in self._rows_of.get(entry, ())]
        if gone:  # A link between cells may rest on those words alone.
            gone = sorted({*gone, *self._converted})
        votes = self._regression.votes(near, gone)
        hits = self.hits
        if gone:
            present = self._kinship.copy()
            near[gone] = present[gone] = 0
            hits = np.bincount(self._columns, present[self._rows] * self._shares).tolist()
        scores = np.bincount(self._columns, votes[self._rows] * self._shares).round(7)
        found: dict[str, Support] = {}
        promise = scores + self._habit
        total = 0.0
        for place, number in enumerate((-promise).argsort(kind="stable")[:most].tolist()):
            if promise.item(number) < FAINT * total:
                break
            if not hits[number]:
                continue
            change = self.changes[number]
            form = exact = apply(change, source, self._sounds)
            if form is None and place < MAX_LOOSE:
                form = apply(change, source, self._sounds, loosely=True)
            if form is None:
                continue
            members = self._members[number]
            row = members.item(near[members].argmax() if len(members) > 1 else 0)
            support = found.get(form)
            if support is None:
                support = found[form] = Support(change, self.models[row], 0.0)
            support.nearest = max(support.nearest, near.item(row))
            if exact:
                support.exact += scores.item(number)
                total += scores.item(number)
                support.hits += hits[number]
            else:
                support.loose += scores.item(number)
        return found

    @cached_property
    def reliability(self) -> float:
        """How often the other models predict a model's change, shrunk when there are few."""
        labels = np.zeros((len(self.models), len(self.changes)))
        labels[self._rows, self._columns] = self._shares
        guesses = self._regression.held_out(labels).round(7)
        right = (labels[np.arange(len(labels)), guesses.argmax(1)] > 0) & (guesses.max(1) > 0)
        return (float(right.sum()) + 0.5) / (len(labels) + 1.5)
