"""Snapshots: a grammar as it is published."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from wugd.learner import Grammar
from wugd.learner.changes import describe_changes

Snapshot = dict[str, Any]
"""A grammar's sections, its learner's name and its `changes`, as JSON-ready data."""


def snapshot_of(name: str, grammar: Grammar) -> Snapshot:
    """A snapshot that follows no other, and so lists no changes."""
    sections = grammar.as_dict()
    return {"format": sections["format"], "learner": name, **sections, "changes": []}


def next_snapshot(name: str, grammar: Grammar, before: Snapshot | None) -> Snapshot:
    """The snapshot that follows `before` in a series."""
    snapshot = snapshot_of(name, grammar)
    snapshot["changes"] = describe_changes(before, snapshot)
    return snapshot


@dataclass(frozen=True)
class Cadence:
    """When snapshots are taken: at each multiple of `every` words that is at least `warmup`."""

    every: int = 25
    warmup: int = 0

    def __post_init__(self) -> None:
        if self.every < 1 or self.warmup < 0:
            raise ValueError("`every` must be at least 1, and `warmup` at least 0")

    def due(self, before: int, after: int) -> bool:
        """Whether an event that took the count of words from `before` to `after` calls for a snapshot.

        A `count` that passes several multiples calls for one. So does a retraction, since the snapshot
        in circulation may show the mistaken word.
        """
        if after < before:
            return before >= max(self.warmup, self.every)
        multiple = after - after % self.every
        return multiple > before and multiple >= self.warmup
