"""A table of phonological features."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

Values = tuple[int, ...]
"""One segment's features as ordered integers: 1 is plus, 0 is minus, and a scale may go higher."""

UNSPECIFIED = -1


@dataclass(frozen=True)
class FeatureTable:
    """Feature names, and each segment's values in the same order (−1 is unspecified)."""

    names: tuple[str, ...]
    rows: Mapping[str, Values]

    def __post_init__(self) -> None:
        for segment, values in self.rows.items():
            if not segment:
                raise ValueError("the feature table has a row with no segment")
            if len(values) != len(self.names):
                raise ValueError(f"{segment} has {len(values)} values for {len(self.names)} features")
