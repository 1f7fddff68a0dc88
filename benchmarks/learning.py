"""The speed and memory of `wugd learn`, with every stage on and the default settings."""

from __future__ import annotations

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accuracy import percent
from benchmarks.daemon.streams import write_words
from benchmarks.harness import Measured, Row, wugd
from benchmarks.languages import Agglutinative
from wugd.learner import Learner

WORDS = 10_000


def run(data: Path | None) -> Iterator[Row]:
    if data is not None:
        for file in ("scale/quechua.tsv", "segmentation/turkish/train.txt"):
            yield file, _rate(data / file), "1,000 words/s, 400 MB"
        for path in sorted((data / "scale").glob("*.tsv")):
            figure = _rate(path, "--every", 100)
            yield f"scale/{path.name}, a snapshot every 100", figure, "1,000 words/s, 400 MB"
    for seed in range(3):
        yield (
            f"generated language {seed}: 7 features, harmony, 2,000 words",
            _cut(seed, 7, 2000),
            "98% in 10 s",
        )
    yield "generated language: 16 features, 2,000 words", _cut(0, 16, 2000), "no blow-up"
    yield from _growth()


def _learn(file: Path, *options: object) -> Measured:
    with TemporaryDirectory() as state:
        return wugd("learn", file, "--state", state, "--json", *options)


def _rate(file: Path, *options: object) -> str:
    """The median of five runs, with the slowest and the fastest."""
    runs = [_learn(file, *options) for _ in range(5)]
    low, _, median, _, high = sorted(WORDS / measured.seconds for measured in runs)
    memory = max(measured.megabytes for measured in runs)
    return f"{median:,.0f} words/s ({low:,.0f}–{high:,.0f}), {memory:.0f} MB"


def _cut(seed: int, slots: int, count: int) -> str:
    words = list(Agglutinative(seed, slots).words(count))
    start, learner = time.perf_counter(), Learner()
    for word, _ in words:
        learner.hear(word)
    marks = [learner.segment(word.form, word.features)[0].morphs == morphs for word, morphs in words]
    return f"{percent(marks)} in {time.perf_counter() - start:.1f} s"


def _growth() -> Iterator[Row]:
    runs = []
    with TemporaryDirectory() as scratch:
        for count in (WORDS, 10 * WORDS):
            words = [word for word, _ in Agglutinative(0, slots=4, stems=count // 10).words(count)]
            runs.append(_learn(write_words(Path(scratch, "words.txt"), words)))
    few, many = runs
    for name, unit, most in (("seconds", "s", 12), ("megabytes", "MB", 10)):
        small, large = getattr(few, name), getattr(many, name)
        figure = f"{large / small:.1f}× ({large:.0f} and {small:.0f} {unit})"
        yield f"100,000 generated types against 10,000, {name}", figure, f"{most}×"
    yield "a snapshot at 100,000 types", f"{len(many.output.encode()) / 1e6:.2f} MB", "1 MB"
