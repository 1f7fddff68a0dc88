"""How a candidate came about, in words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from wugd.learner.cut import Cut, label
from wugd.learner.lexicon import Entry
from wugd.learner.speech.alignment import Aligner, Frame
from wugd.learner.speech.change import Change, affixing, describe
from wugd.learner.speech.mapping import Mapping, Support
from wugd.learner.word import Cell

Text = Callable[[str], str]


def name(cell: Cell) -> str:
    return label(cell, "the bare form")


def by_change(text: Text, support: Support, cell: Cell, heard: Entry | None, mapping: Mapping) -> list[str]:
    model = support.model
    line = f"{describe(support.change, text)}, like {text(model.source)} → {text(model.entry.form)}"
    if model.entry.cell != cell:
        line += f" in {name(model.entry.cell)}" + (", with this cell's affix" if model.converted else "")
    if not support.hits:
        line += ", by a like change of another segment"
    if heard is None:
        return [line]
    return [f"from {text(heard.form)} ({name(heard.cell)}, which predicts {mapping.reliability:.0%}): {line}"]


def by_sites(text: Text, source: str, form: str, aligner: Aligner) -> list[str]:
    steps = [f"{text(old) or '∅'} → {text(new) or '∅'}" for _, old, new in aligner.steps(source, form)]
    return [f"site by site from {text(source)}: {', '.join(steps) or 'no change'}"]


def by_morphs(text: Text, morphs: Cut, why: Iterable[str]) -> list[str]:
    return [
        "composed of " + " + ".join(f"{text(m.text)} ({label(m.features, 'stem')})" for m in morphs),
        *why,
    ]


def by_proportion(text: Text, cells: Sequence[Cell], forms: Sequence[str]) -> list[str]:
    a, b, c = (f"{text(form)} ({name(cell)})" for cell, form in zip(cells, forms, strict=True))
    return [f"is to {c} as {b} is to {a}"]


def by_neighbour(cell: Cell) -> list[str]:
    return [f"the same as in {name(cell)}"]


def by_splice(text: Text, first: str, second: str) -> list[str]:
    if first == second:
        return ["has the affixes that these features have in other cells"]
    return [f"begins like {text(first)} and ends like {text(second)}, the forms of near cells"]


def by_fitting(text: Text, why: Callable[[], Iterable[str]], form: str, fitted: str) -> list[str]:
    return [*why(), f"then {text(form)} → {text(fitted)}, as affixes vary with the sounds beside them"]


def by_frame(text: Text, base: str, found: Frame, guessed: bool) -> list[str]:
    basis = "by proportion with other cells" if guessed else "as in words heard"
    return [f"from {text(base)}: {describe(affixing(found), text)}, {basis}"]


def by_resemblance(text: Text, base: str, found: Frame) -> list[str]:
    return [f"from {text(base)}: {describe(affixing(found), text)}, which resembles what these features take"]


def by_undoing(text: Text, base: str, change: Change) -> list[str]:
    return [f"from {text(base)}: {describe(change, text)}"]
