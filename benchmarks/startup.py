"""How soon the command answers."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.daemon.streams import vocabulary, write_words
from benchmarks.harness import Row, wugd


def run(data: Path | None) -> Iterator[Row]:
    yield "wugd --help", _best("--help"), "0.3 s"
    with tempfile.TemporaryDirectory() as scratch:
        if data is None:
            words = vocabulary(10_000)
            file = write_words(Path(scratch, "generated.txt"), words)
            lexeme, features = words[0].lexeme, ";".join(words[-1].features)
        else:
            file = data / "scale" / "turkish.tsv"
            lines = [line.split("\t") for line in file.read_text("utf-8").splitlines()]
            lexeme, features = lines[0][0], lines[-1][2]
        wugd("learn", file, "--state", scratch, "--json")
        yield (
            f"one inflect on 10,000 stored words ({file.name})",
            _best("inflect", lexeme, features, "--state", scratch),
            "1.5 s",
        )


def _best(*arguments: object) -> str:
    best = min((wugd(*arguments) for _ in range(5)), key=lambda measured: measured.seconds)
    return f"{best.seconds:.2f} s ({best.cpu_seconds:.2f} s CPU)"
