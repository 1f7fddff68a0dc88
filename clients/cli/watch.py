"""`wugd watch`."""

from __future__ import annotations

from typing import Annotated

from wugd.clients.cli import options as o
from wugd.clients.cli.terminal import SERIES_ROWS, print_snapshot, tell


def watch(
    json: o.Json = False,
    count: Annotated[int | None, o.option("K", "Stop after K snapshots.", min=1)] = None,
    state: o.State = None,
    broker: o.Broker = None,
    learner: o.LearnerName = "default",
    timeout: o.Timeout = 10,
) -> None:
    """Print the current snapshot, then each new one."""
    from contextlib import suppress
    from itertools import islice

    from wugd.clients.cli.informant import consult

    with consult(state, broker, learner, timeout) as informant, suppress(KeyboardInterrupt):
        tell(f"watching the learner {learner!r}")
        for snapshot in islice(informant.snapshots(), count):
            print_snapshot(snapshot, json, SERIES_ROWS)
