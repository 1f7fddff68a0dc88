"""How well the scores of `inflect` match its accuracy, and the fitting of the weights behind them.

`python -m benchmarks.calibration DATA > weights.py` writes a new `learner/speech/weights.py`. The weights
are fitted to words held out of the training files. No test file is read for that.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.harness import Row
from benchmarks.questions import asked_in, heard_in, taught
from wugd.learner import Word
from wugd.learner.learner import mind_of
from wugd.learner.speech.ranking import Evidence, outlook, shares
from wugd.learner.speech.regression import Floats

PENALTY = 3.0
Split = tuple[list[Word], list[Word]]


class Case(NamedTuple):
    """The evidence on each candidate for one question, and which of them is right, if any."""

    situation: str
    evidence: Sequence[Evidence]
    right: int | None
    unheard: int


def splits(data: Path) -> Iterator[Split]:
    """Words to hear and words to ask for, both from the training files."""
    chance = random.Random(1)

    def without(words: list[Word], held: Iterable[int]) -> Split:
        gone = dict.fromkeys(held)
        return [word for n, word in enumerate(words) if n not in gone], [words[n] for n in gone]

    for folder in sorted(data.glob("textbook/*")):
        words = heard_in(folder)
        order = chance.sample(range(len(words)), len(words))
        yield from (without(words, order[fold::8][:12]) for fold in range(8 if len(words) < 100 else 4))
    for folder in sorted(data.glob("segmentation/*")):
        words = heard_in(folder)[:1000]
        yield without(words, chance.sample(range(len(words)), 200))
    for folder in sorted(data.glob("typology/*")):
        words = heard_in(folder)
        cells = sorted({word.features for word in words})
        for _ in range(2):
            unheard = chance.sample(cells, len(cells) // 8)
            held = [n for n, word in enumerate(words) if word.features in unheard or chance.random() < 0.1]
            heard, asked = without(words, held)
            yield heard, chance.sample(asked, min(len(asked), 150))
    for folder in sorted(data.glob("harmony/*")):
        words = heard_in(folder)
        lexemes = sorted({word.lexeme for word in words})
        for fold in range(3):
            yield without(words, (n for n, word in enumerate(words) if word.lexeme in lexemes[fold::6]))
    for folder in sorted(data.glob("acquisition/*")):
        words = heard_in(folder)
        yield from ((words[:size], words[size:][-200:]) for size in (20, 100, 300, len(words) - 100))


def cases(heard: list[Word], asked: list[Word]) -> Iterator[Case]:
    mind = mind_of(taught(heard))
    code = mind.inventory.code
    for word in asked:
        entries = mind.lexicon.by_lexeme.get(word.lexeme, [])
        if (entries or word.base) and all(entry.cell != word.features for entry in entries):
            question = mind.speaker.question(word.lexeme, code(word.base or ""), word.features)
            if question and question.candidates:
                forms = [candidate.form for candidate in question.candidates]
                right = forms.index(code(word.form)) if code(word.form) in forms else None
                yield Case(
                    question.situation,
                    [x.evidence for x in question.candidates],
                    right,
                    len(question.unheard),
                )


def fit(choices: Sequence[tuple[Sequence[Evidence], int]]) -> dict[str, float]:
    """The weights of a conditional logit with a Gaussian prior, by Newton's method."""
    rows = [row for options, _ in choices for row in options]
    names = sorted({name for row in rows for name in row})
    values = np.array([[row.get(name, 0) for name in names] for row in rows], float)
    sizes = [len(options) for options, _ in choices]
    starts, group = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(choices)), sizes)
    seen = values[starts + [right for _, right in choices]].sum(0)
    weights: Floats = np.zeros(len(names))
    for step in range(15):
        scores = values @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[group])
        weighted = values * (odds / np.add.reduceat(odds, starts)[group])[:, None]
        means = np.add.reduceat(weighted, starts)
        curvature = weighted.T @ values - means.T @ means + PENALTY * np.eye(len(names))
        slope = seen - means.sum(0) - PENALTY * weights
        weights += np.linalg.solve(curvature, slope) / (2 if step < 6 else 1)
    return {name: round(float(x), 2) for name, x in zip(names, weights, strict=True) if abs(x) >= 0.005}


def fit_all(found: Sequence[Case]) -> tuple[dict[str, dict[str, float]], dict[str, dict[str, float]]]:
    """For each situation, the weights that rank candidates and those that say whether any is right."""
    ranking, coverage = {}, {}
    for situation in sorted({case.situation for case in found}):
        these = [case for case in found if case.situation == situation]
        ranking[situation] = weights = fit([(x.evidence, x.right) for x in these if x.right is not None])
        signs = [outlook(x.evidence, shares(x.evidence, weights), x.unheard) for x in these]
        coverage[situation] = fit(
            [([row, {}], int(x.right is None)) for row, x in zip(signs, these, strict=True)]
        )
    return ranking, coverage


def source(tables: Iterable[dict[str, dict[str, float]]]) -> str:
    """The text of the module that holds the weights."""
    lines = [
        '"""The weights of the evidence in each situation. Written by `benchmarks/calibration.py`."""',
        "",
    ]
    lines.append("# fmt: off")
    for name, table in zip(("WEIGHTS", "COVERAGE"), tables, strict=True):
        lines.append(f"{name}: dict[str, dict[str, float]] = {{")
        for situation, weights in table.items():
            lines += [f'    "{situation}": {{', " " * 7]
            for item in (f' "{key}": {weight},' for key, weight in weights.items()):
                if len(lines[-1] + item) > 110:
                    lines.append(" " * 7)
                lines[-1] += item
            lines.append("    },")
        lines.append("}")
    return "\n".join([*lines, "# fmt: on", ""])


def run(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    marks = []
    for suite in ("textbook", "acquisition", "typology", "harmony"):
        for folder in sorted(data.glob(f"{suite}/*")):
            learner, asked = taught(heard_in(folder)), asked_in(folder)
            for lexeme, form, features in random.Random(0).sample(asked, min(len(asked), 150)):
                marks += [(best.score, best.form == form) for best in learner.inflect(lexeme, features)[:1]]
    for low in range(0, 100, 20):
        if found := [mark for mark in marks if low < 100 * mark[0] <= low + 20]:
            score, right = np.mean(found, 0)
            yield (
                f"right, of {len(found)} first answers scored {low}–{low + 20}%",
                f"{right:.0%}",
                f"{score:.0%}",
            )


if __name__ == "__main__":
    print(source(fit_all([case for split in splits(Path(sys.argv[1])) for case in cases(*split)])), end="")
