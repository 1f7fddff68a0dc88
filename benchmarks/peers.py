"""Other learners on the same files: Miaseg (Belth 2024), Morfessor Baseline, and twol-discov."""

from __future__ import annotations

import random
import shutil
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accuracy import SEGMENTATION, percent, questions
from benchmarks.harness import Row, measure, wugd
from wugd.clients.readers import Corpus
from wugd.learner import Word


def run(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    for language, sizes in SEGMENTATION.items():
        case = data / "segmentation" / language
        for size in sizes:
            words = list(islice(Corpus(case / "train.txt"), size))
            for name, peer in (("Miaseg", _miaseg), ("Morfessor", _morfessor)):
                start = time.perf_counter()
                marks = peer(words, questions(case))
                figure = f"{percent(marks)} in {time.perf_counter() - start:.1f} s"
                yield f"{name}, {language}, {size:,} words", figure, ""
    for name in ("demo.pstr", "finnish.pstr"):
        yield from _two_level(data / "as-saved" / "twol" / name)


def _miaseg(words: list[Word], tests: list[list[str]]) -> list[bool]:
    from algophon.models.Miaseg import Miaseg

    model = Miaseg().train([(word.lexeme, word.form, word.features) for word in words])

    def cut(form: str, features: str) -> str:
        try:
            return "-".join(model.segment(form, set(features.split(";")) - {""}, with_analysis=False))
        except ValueError:  # A feature that it could not order. It leaves a word whole for one unheard.
            return form

    return [cut(form, features) == right for form, features, right in tests]


def _morfessor(words: list[Word], tests: list[list[str]]) -> list[bool]:
    import morfessor

    morfessor.utils.show_progress_bar = False
    random.seed(0)
    model = morfessor.BaselineModel()
    model.load_data([(1, word.form) for word in words])
    model.train_batch()
    return ["-".join(model.viterbi_segment(form)[0]) == cut for form, _, cut in tests]


def _two_level(examples: Path) -> Iterator[Row]:
    with TemporaryDirectory() as state:
        learning = wugd("learn", examples, "--state", state, "--json")
        ours = wugd("export", "twol", "--state", state)
    yield f"wugd, {examples.name}", _rules(ours.output, learning.seconds + ours.seconds), ""
    try:
        theirs = measure(shutil.which("twol-discov") or "twol-discov", examples)
    except (OSError, RuntimeError) as error:
        yield f"twol-discov, {examples.name}", f"failed: {str(error).splitlines()[-1][:60]}", ""
    else:
        yield f"twol-discov, {examples.name}", _rules(theirs.output, theirs.seconds), ""


def _rules(text: str, seconds: float) -> str:
    contexts = sum(line.split().count("_") for line in text.splitlines() if not line.startswith("!"))
    return f"{contexts} contexts in {seconds:.1f} s"
