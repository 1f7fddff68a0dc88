"""Holding the settings that a caller gives against the stored ones."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wugd.learner import Settings, ipa
from wugd.learner.features import Values
from wugd.protocol import Refusal, encode, limits
from wugd.protocol.errors import brief
from wugd.protocol.events import check_text


def settings_of(given: Mapping[str, Any]) -> Settings:
    """Settings from plain data. Those left out take their defaults."""
    try:
        settings = Settings.from_dict(given)
        encode(settings.as_dict())  # JSON can bring text and numbers that no checkpoint could hold.
    except (ValueError, TypeError, OverflowError) as error:
        raise Refusal(f"bad settings: {error}") from None
    return settings


def segments_of(given: object, settings: Settings) -> dict[str, Values | None]:
    """Pinned segment features from plain data, as an exported log gives them."""
    width = len(settings.features.names if settings.features else ipa.NAMES)
    if not isinstance(given, dict):
        raise Refusal("`segments` must be a map")
    for segment, values in given.items():
        sound = values is None or (
            isinstance(values, list | tuple)
            and len(values) == width
            and all(type(x) is int and abs(x) < 2**31 for x in values)
        )
        if not check_text(segment, "segments", limits.FORM_CHARACTERS) or not sound:
            raise Refusal(
                f"the segment {brief(segment)} needs {width} whole numbers as its features, or none"
            )
    return {segment: None if values is None else tuple(values) for segment, values in given.items()}


def check_agreement(name: str, stored: Settings, given: Mapping[str, Any]) -> None:
    """Refuse a given setting that contradicts the stored one. One that is left out agrees."""
    old = stored.as_dict()
    new = settings_of(old | dict(given)).as_dict()
    clashes = [_clash(key, old[key], new[key]) for key in new if new[key] != old[key]]
    if clashes:
        raise Refusal(
            f"the learner {name!r} is stored with {' and '.join(clashes)}. Its settings cannot change: "
            "choose another --learner, or relearn its words with "
            f"`wugd export events --state OLD --learner {name} | wugd learn - --state NEW` "
            "and the new settings"
        )


def _clash(key: str, old: object, new: object) -> str:
    if key in ("features", "illicit"):
        return f"no `{key}` file" if old is None else f"other `{key}`"
    old, new = ("off" if x is None or x is False else "on" if x is True else x for x in (old, new))
    return f"{key} {old}, not {new}"
