"""Generated streams of tokens."""

from __future__ import annotations

import random
from collections.abc import Iterable
from pathlib import Path

from benchmarks.languages import Agglutinative
from wugd.learner import Word


def vocabulary(types: int, seed: int = 1) -> list[Word]:
    return [word for word, _ in Agglutinative(seed, slots=3, stems=max(10, types // 8)).words(types)]


def tokens(words: list[Word], count: int, seed: int = 1) -> list[Word]:
    """Words drawn with Zipf's frequencies."""
    return random.Random(seed).choices(words, [1 / rank for rank in range(1, len(words) + 1)], k=count)


def write_words(path: Path, words: Iterable[Word]) -> Path:
    with path.open("w", encoding="utf-8") as out:
        out.writelines(f"{word.form} [{', '.join((word.lexeme, *word.features))}]\n" for word in words)
    return path
