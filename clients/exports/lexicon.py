"""Every word's cut, and every morpheme's allomorphs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TextIO

from wugd.clients.exports.tsv import write_tsv
from wugd.learner import Learner
from wugd.learner.cut import label
from wugd.learner.learner import mind_of


def write_lexicon(learner: Learner, out: TextIO) -> None:
    """One line for each different word, in order of first hearing."""
    header = ("form", "lexeme", "features", "morphs", "gloss", "count", "origin")
    write_tsv(out, header, _words(learner))


def write_allomorphs(learner: Learner, out: TextIO) -> None:
    """One line for each allomorph of each morpheme. An empty allomorph is a zero morph."""
    allomorphs = mind_of(learner).morphology.report(limit=None)["allomorphs"]
    write_tsv(
        out, ("morpheme", "allomorph"), ((name, x) for name, morphs in allomorphs.items() for x in morphs)
    )


def _words(learner: Learner) -> Iterator[tuple[object, ...]]:
    mind = mind_of(learner)
    spell = mind.inventory.answer
    for entry, cut in zip(mind.lexicon.entries, mind.morphology.cuts, strict=True):
        overt = [morph for morph in cut if morph.text]
        morphs = "-".join(spell(morph.text) for morph in overt)
        gloss = "-".join(label(morph.features, entry.lexeme) for morph in overt)
        yield (
            spell(entry.form),
            entry.lexeme,
            ";".join(entry.cell),
            morphs,
            gloss,
            entry.count,
            entry.origin or "",
        )
