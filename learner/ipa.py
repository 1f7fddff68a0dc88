"""Features of IPA symbols, from PanPhon (Mortensen et al. 2016).

PanPhon's table is read as the constant data that it is. Importing the package takes over a second, and
its own tokeniser drops the symbols that it does not know.
"""

from __future__ import annotations

import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from wugd.learner.features import UNSPECIFIED, Values

_PANPHON = (
    "syl son cons cont delrel lat nas strid voi sg cg ant cor distr lab hi lo back round velaric tense long"
)
NAMES = (*_PANPHON.split(), "accent")
"""PanPhon's segmental features, and `accent` for a stress or tone mark."""

# Common transcription letters that PanPhon lacks, or reads as a different sound.
_READ_AS = {
    "g": "ɡ", "ı": "ɯ", "ɚ": "ə˞", "ɝ": "ɜ˞", "ä": "æ", "ö": "ø", "ü": "y", "ő": "øː", "ű": "yː",
    "č": "t͡ʃ", "š": "ʃ", "ž": "ʒ", "ǰ": "d͡ʒ", "ñ": "ɲ", "þ": "θ", "ƛ": "t͡ɬ", "ł": "ɬ", "ş": "ʃ",
    "ʧ": "t͡ʃ", "ʤ": "d͡ʒ", "ʦ": "t͡s", "ʣ": "d͡z", "ğ": "ɰ",
    "ṭ": "ʈ", "ḍ": "ɖ", "ṇ": "ɳ", "ṣ": "ʂ", "ṛ": "ɽ", "ḷ": "ɭ",
}  # fmt: skip
_ACCENTS = frozenset("\u0300\u0301\u0302\u030b\u030c\u030f")
_MACRON = "\u0304"
_STRESS_MARKS = frozenset("ˈˌ")
_VALUE = {"+": 1, "-": 0, "0": UNSPECIFIED}


@cache
def _table() -> tuple[list[int], dict[str, str]]:
    """The columns that hold our features, and each symbol's unparsed row."""
    package = find_spec("panphon")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("panphon is not installed: IPA symbols get their features from it")
    header, *lines = (Path(package.origin).parent / "data" / "ipa_all.csv").read_text("utf-8").splitlines()
    columns = header.split(",")[1:]
    rows = {unicodedata.normalize("NFD", line[: line.index(",")]): line for line in lines if line}
    return [columns.index(name) + 1 for name in NAMES[:-1]], rows


def ipa_features(segment: str) -> Values | None:
    """The features of one segment, or None. A diacritic that PanPhon does not know changes no feature."""
    if segment in _STRESS_MARKS:
        return (*[UNSPECIFIED] * (len(NAMES) - 1), 1)
    columns, rows = _table()
    letters = "".join(_READ_AS.get(letter, letter) for letter in segment.lower())
    letters = unicodedata.normalize("NFD", letters)
    plain = "".join(letter for letter in letters if letter not in _ACCENTS)
    accent = int(plain != letters)
    plain = "".join(_READ_AS.get(x, x) for x in unicodedata.normalize("NFC", plain.replace(_MACRON, "")))
    plain = unicodedata.normalize("NFD", plain)
    for end in range(len(plain), 0, -1):
        if plain[:end] in rows:
            fields = rows[plain[:end]].split(",")
            values = [_VALUE[fields[column]] for column in columns]
            if _MACRON in letters or "ː" in plain:
                values[NAMES.index("long")] = 1
            return (*values, accent)
    return None
