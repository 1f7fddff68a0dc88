"""From options to a learner's settings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wugd.clients.cli.options import wrong_call
from wugd.clients.readers import read_features, read_illicit
from wugd.learner import Settings

NAMES = tuple(Settings().as_dict())


def given_settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """The settings among these options that were given, checked and as plain data."""
    given = {name: options[name] for name in NAMES if options.get(name) is not None}
    if "features" in given:
        given["features"] = read_features(given["features"])
    if "illicit" in given:
        given["illicit"] = read_illicit(given["illicit"])
    if isinstance(given.get("laxity"), str):
        given["laxity"] = _number(given["laxity"], int)
    if isinstance(given.get("impugn"), str):
        given["impugn"] = None if given["impugn"] == "off" else _number(given["impugn"], float)
    with wrong_call():
        return plain(given)


def plain(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Some arguments of `Settings` as the plain data that is sent and stored."""
    whole = Settings(**settings).as_dict()
    return {name: whole[name] for name in settings}


def _number(text: str, kind: type[int] | type[float]) -> object:
    try:
        return kind(text)
    except ValueError:
        return text
