"""Turning a known segmentation into a cut that spells the word."""

from __future__ import annotations

from wugd.learner.cut import STEM
from wugd.learner.lexicon import Entry
from wugd.learner.morphology.sounds import Sounds
from wugd.learner.morphology.tally import Path
from wugd.learner.word import Cell, cell_of

_GAP = 3.0


def given_cut(entry: Entry, sounds: Sounds) -> Path | None:
    """The cut that an entry's `morphs` fix. Underlying morphs are aligned with the surface form.

    The stem is the morph glossed with the lexeme, or else the longest whose gloss is not among the
    word's features. Parts of a compound stem are joined. A gloss in braces names a morphophoneme, not a
    morpheme: such a word stays whole.
    """
    if not entry.morphs:
        return None
    if any(gloss.startswith("{") for _, gloss in entry.morphs):
        return ((entry.form, STEM),)
    given = [(text, gloss) for text, gloss in entry.morphs if text]
    if not given:
        return ((entry.form, STEM),)
    texts = [text for text, _ in given]
    if "".join(texts) != entry.form:
        texts = _aligned(texts, entry.form, sounds)
    morphs = [(text, gloss) for text, (_, gloss) in zip(texts, given, strict=True) if text]
    cells = [STEM if gloss == entry.lexeme else cell_of(gloss) for _, gloss in morphs]
    if STEM not in cells:
        features = set(entry.cell)
        odd = max(range(len(cells)), key=lambda n: (not features.issuperset(cells[n]), len(morphs[n][0])))
        cells[odd] = STEM
    first, last = cells.index(STEM), len(cells) - cells[::-1].index(STEM)
    path: list[tuple[str, Cell]] = [(text, cell) for (text, _), cell in zip(morphs, cells, strict=True)]
    path[first:last] = [("".join(text for text, _ in path[first:last]), STEM)]
    return tuple(path)


def _aligned(texts: list[str], form: str, sounds: Sounds) -> list[str]:
    """Each morph's share of the form under the cheapest edits. An inserted segment joins what follows."""
    owners = [number for number, text in enumerate(texts) for _ in text]
    source = "".join(texts)
    table = [[_GAP * j for j in range(len(form) + 1)]]
    for a in source:
        last, row = table[-1], [table[-1][0] + _GAP]
        for j, b in enumerate(form):
            change = 0.0 if a == b else min(sounds.substitution(a, b), 1.5 * _GAP)
            row.append(min(last[j] + change, last[j + 1] + _GAP, row[j] + _GAP))
        table.append(row)
    shares = [""] * len(texts)
    i, j = len(source), len(form)
    while j:
        if i and table[i][j] == table[i - 1][j] + _GAP:
            i -= 1
            continue
        if i and table[i][j] != table[i][j - 1] + _GAP:
            i -= 1
        j -= 1
        owner = owners[min(i, len(owners) - 1)]
        shares[owner] = form[j] + shares[owner]
    return shares
