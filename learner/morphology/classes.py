"""Inflectional classes (Manning 1998): paradigms that take the same affixes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from wugd.learner.morphology.tally import Path
from wugd.learner.morphology.usage import frame_of
from wugd.learner.word import Cell

MAX_CLASSES = 24

Signature = dict[Cell, str]
"""The allomorph that a lexeme takes of each morpheme that stands beside its stem."""


@dataclass
class InflectionalClass:
    affixes: Signature
    lexemes: list[str]


def signature(cuts: Iterable[Path]) -> Signature:
    counts: Counter[tuple[Cell, str]] = Counter()
    for cut in cuts:
        prefixes, suffixes = frame_of(cut)
        counts.update((features, text) for text, features in (*prefixes[-1:], *suffixes[:1]))
    return dict(sorted(counts, key=lambda morph: (counts[morph], morph)))


def inflectional_classes(signatures: Mapping[str, Signature]) -> list[InflectionalClass]:
    """Each paradigm, fullest first, joins the class that it agrees with most and never contradicts."""
    classes: list[InflectionalClass] = []
    for lexeme in sorted(signatures, key=lambda lexeme: -len(signatures[lexeme])):
        mine, best, most = signatures[lexeme], None, 0
        for candidate in classes:
            agreed = len(mine.items() & candidate.affixes.items())
            if agreed > most and agreed == len(mine.keys() & candidate.affixes.keys()):
                best, most = candidate, agreed
        if best is not None:
            best.affixes.update(mine)
            best.lexemes.append(lexeme)
        elif mine and len(classes) < MAX_CLASSES:
            classes.append(InflectionalClass(dict(mine), [lexeme]))
    return sorted(classes, key=lambda found: -len(found.lexemes))
