"""Other learners on the same files: Miaseg (Belth 2024), Morfessor Baseline, and twol-discov."""

from __future__ import annotations

import random
import re
import sysconfig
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
    # It raises on a feature that it never saw beside another, and so could not put in order.
    model.order = [*model.order, *sorted(model.allomorphs.keys() - set(model.order))]
    return [
        "-".join(filter(None, model.segment(form, set(features.split(";")) - {""}, with_analysis=False)))
        == cut
        for form, features, cut in tests
    ]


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
        # It cannot run without a set defined, though its default recipe uses none.
        definitions = Path(state, "sets.twol")
        definitions.write_text(f"Unused = {examples.read_text('utf-8').split()[0]} ;\n", "utf-8")
        theirs = measure(Path(sysconfig.get_path("scripts"), "twol-discov"), "-d", definitions, examples)
    yield f"wugd, {examples.name}", _rules(ours.output, learning.seconds + ours.seconds), ""
    yield f"twol-discov, {examples.name}", _rules(theirs.output, theirs.seconds), ""


def _rules(text: str, seconds: float) -> str:
    contexts = sum(line.split().count("_") for line in text.splitlines() if not line.startswith("!"))
    rules = len(re.findall(r"^\S+ (?:<?=>|/?<=)", text, re.MULTILINE))
    return f"{rules} rules, {contexts} contexts in {seconds:.1f} s"
