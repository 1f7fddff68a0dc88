"""A learner's log as JSON Lines, which `wugd learn` and `wugd feed` read back."""

from __future__ import annotations

from typing import TextIO

from wugd.protocol.codec import to_json
from wugd.state.store import Store


def write_events(store: Store, out: TextIO) -> None:
    """One event to a line. The first also carries the settings and the segments' features, as `learner`."""
    position, length = 0, store.length()
    learner = {"settings": store.settings.as_dict(), "segments": store.segments()}
    if not length:
        out.write(to_json({"learner": learner}) + "\n")
    while position < length:
        page = store.events(position)[: length - position]
        if not position:
            page[0]["learner"] = learner
        out.writelines(to_json(event) + "\n" for event in page)
        position += len(page)
