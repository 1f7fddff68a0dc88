"""What is new in a grammar, in a linguist's words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


def describe_changes(before: Mapping[str, Any] | None, after: Mapping[str, Any]) -> list[str]:
    """Sentences for what `after` says that the snapshot `before` did not."""
    old = before["allomorphs"] if before else {}
    return [
        f"{label} gained the allomorph {morph or '∅'}"
        for label, morphs in after["allomorphs"].items()
        for morph in morphs
        if morph not in old.get(label, ())
    ]
