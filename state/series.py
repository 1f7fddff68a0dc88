"""The series of snapshots that a learner gives as it follows its log."""

from __future__ import annotations

from wugd.protocol import Snapshot, WugdError
from wugd.protocol.snapshots import Cadence, next_snapshot
from wugd.state.replay import Replay


class Series:
    """Steps a replay and takes each snapshot that falls due. It continues the stored series."""

    def __init__(self, replay: Replay, cadence: Cadence | None) -> None:
        self.replay, self._cadence = replay, cadence
        self._position, self.latest = replay.store.published()
        self._saved = self._position

    def step(self) -> Snapshot | None:
        """Learn the next stored event. Returns a snapshot if one falls due that was not taken before."""
        replay = self.replay
        before = replay.learner.words
        if not replay.step():
            raise WugdError(f"the log of {replay.store.name!r} ends early, at event {replay.position}")
        due = self._cadence is not None and self._cadence.due(before, replay.learner.words)
        return self.take() if due and replay.position > self._position else None

    def take(self) -> Snapshot:
        """Make the grammar as it is now the latest snapshot."""
        name, replay = self.replay.store.name, self.replay
        if self.latest is None or self._position != replay.position:
            self.latest = next_snapshot(name, replay.learner.grammar(), self.latest)
            self._position = replay.position
        return self.latest

    def save(self) -> None:
        """Store the latest snapshot, so that a restart can offer it at once and say what changed since."""
        if self.latest is not None and self._saved != self._position:
            self.replay.store.save_published(self._position, self.latest)
            self._saved = self._position
