"""A learner's figures, as `wugd status` shows them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from wugd.state.errors import StoreError
from wugd.state.fingerprint import CODE
from wugd.state.store import Store


def summary(folder: Path, name: str) -> dict[str, Any]:
    """The figures of a learner that is not in memory, as of its last checkpoint. Nothing is replayed."""
    try:
        with Store.open(folder, name) as store:
            position, words, types = store.progress()
            events, set_aside = store.length(), len(store.set_aside(CODE))
    except StoreError as error:
        return {"name": name, "error": str(error)}
    figures = {"words": words, "types": types, "events": events, "lag": events - position}
    return {"name": name, **figures, "rate": 0.0, "set_aside": set_aside, "loaded": False}
