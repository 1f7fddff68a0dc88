"""What the page remembers of one learner: a bounded series of snapshots, and what changed between them."""

from __future__ import annotations

import zlib
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

from wugd.clients.render import change_of_rule, score_of_rule, visible
from wugd.learner.changes import describe_changes
from wugd.protocol import Snapshot, encode
from wugd.protocol.codec import unpack

MAX_MOMENTS = 200
MAX_FEED = 80
MAX_LINES = 5
MAX_NAMED = 6

_NEW = "new morpheme "


@dataclass
class _Moment:
    words: int
    packed: bytes
    changes: list[str]
    scores: dict[str, float]
    """The score of each change's leading rule, the most important change first."""

    @property
    def snapshot(self) -> Snapshot:
        snapshot: Snapshot = unpack(zlib.decompress(self.packed))
        return snapshot


class History:
    def __init__(self) -> None:
        self._moments: list[_Moment] = []
        self.latest: Snapshot | None = None

    @property
    def start(self) -> int:
        """The count of words at the earliest snapshot."""
        return self._moments[0].words if self._moments else 0

    def advance(self, snapshot: Snapshot) -> None:
        """Take the present grammar. After a retraction it replaces those that had as many words or more."""
        before = self.latest
        if before is not None and {**before, "changes": []} == {**snapshot, "changes": []}:
            return
        changes = describe_changes(before, snapshot) if before else snapshot["changes"]
        moment = _moment(snapshot, changes)
        del self._moments[self._place(moment.words) :]
        self._moments.append(moment)
        self.latest = snapshot
        self._thin()

    def recall(self, snapshot: Snapshot) -> None:
        """Take a grammar from before the page was opened."""
        place = self._place(snapshot["words"])
        if place < len(self._moments) and self._moments[place].words != snapshot["words"]:
            after = self._moments[place]
            after.changes = _folded(describe_changes(snapshot, after.snapshot))
            before = self._moments[place - 1].snapshot if place else None
            self._moments.insert(place, _moment(snapshot, describe_changes(before, snapshot)))

    def nearest(self, words: int) -> Snapshot:
        return min(self._moments, key=lambda moment: abs(moment.words - words)).snapshot

    def feed(self, words: int) -> list[dict[str, Any]]:
        """What changed up to this count of words, the latest first."""
        entries: list[dict[str, Any]] = []
        room = MAX_FEED
        for moment in reversed(self._moments[: self._place(words + 1)]):
            if moment.changes and room > 0:
                entries.append({"words": moment.words, "changes": list(map(visible, moment.changes[:room]))})
                room -= len(moment.changes)
        return entries

    def lines(self, snapshot: Snapshot) -> list[dict[str, Any]]:
        """For the leading changes of this grammar, the score at every moment; None while it had no rule."""
        return [
            {"name": visible(name), "points": [[x.words, x.scores.get(name)] for x in self._moments]}
            for name in list(_scores(snapshot))[:MAX_LINES]
        ]

    def _place(self, words: int) -> int:
        return bisect_left(self._moments, words, key=lambda moment: moment.words)

    def _thin(self) -> None:
        """Drop from where the older moments lie thickest, so that they stay spread over the whole past."""
        moments = self._moments
        while len(moments) > MAX_MOMENTS:
            older = range(1, len(moments) * 3 // 4)
            place = min(older, key=lambda n: moments[n + 1].words - moments[n - 1].words)
            dropped = moments.pop(place)
            moments[place].changes = [*moments[place].changes, *dropped.changes][:MAX_FEED]


def _moment(snapshot: Snapshot, changes: list[str]) -> _Moment:
    return _Moment(snapshot["words"], zlib.compress(encode(snapshot), 1), _folded(changes), _scores(snapshot))


def _folded(changes: list[str]) -> list[str]:
    """Nearly every snapshot has new stems. On one line, at the end, they do not hide the rest."""
    new = [text.removeprefix(_NEW).replace(": ", " ", 1) for text in changes if text.startswith(_NEW)]
    if len(new) < 2:
        return list(changes)
    named = "; ".join(new[:MAX_NAMED]) + "…" * (len(new) > MAX_NAMED)
    rest = [
        text
        for before, text in zip(["", *changes], changes, strict=False)
        if not text.startswith(_NEW) and not (before.startswith(_NEW) and text.startswith("and "))
    ]
    return [*rest, f"new morphemes: {named}"]


def _scores(snapshot: Snapshot) -> dict[str, float]:
    scores: dict[str, float] = {}
    for rule in snapshot.get("rules", ()):
        scores.setdefault(change_of_rule(rule), score_of_rule(rule))
    return scores
