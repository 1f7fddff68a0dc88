"""A word cut into morphs."""

from __future__ import annotations

from typing import NamedTuple

from wugd.learner.word import Cell

STEM: Cell = ()
"""The features that the stem expresses."""


class Morph(NamedTuple):
    """A stretch of a coded form and the features that it expresses: several if it is fused."""

    text: str
    features: Cell


Cut = tuple[Morph, ...]
"""Morphs that spell a word, in order, one of them the stem. A feature that none expresses is zero."""


def label(features: Cell, lexeme: str = "") -> str:
    """The name of a morpheme: its features joined by `;`, or the lexeme for a stem."""
    return ";".join(features) or lexeme
