"""A dry run: how a corpus would be understood, with nothing learned."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from wugd.clients.readers.corpus import Corpus
from wugd.learner.features import FeatureTable
from wugd.learner.inventory import Inventory
from wugd.learner.word import Word


class Understood(NamedTuple):
    word: Word
    segments: tuple[str, ...]
    """The form as the learner would cut it into sounds."""


class Symbol(NamedTuple):
    symbol: str
    words: int
    origin: str | None
    """Where it was first met."""


@dataclass(frozen=True)
class Preview:
    first: list[Understood]
    words: int
    featureless: list[Symbol]
    """The symbols that have no features, commonest first."""


def preview(corpus: Corpus, features: FeatureTable | None = None, first: int = 10) -> Preview:
    """Read a whole corpus. `features` outranks a table that comes with it. The corpus must have an end."""
    inventory = Inventory(features or corpus.settings().get("features"))
    shown: list[Understood] = []
    uses: Counter[str] = Counter()
    origins: dict[str, str | None] = {}
    words = 0
    for word, _ in corpus.records():
        coded = inventory.learn(word.form)
        words += word.count
        if len(shown) < first:
            shown.append(Understood(word, inventory.segments(coded)))
        for code in set(coded + inventory.learn(word.base or word.form)):
            if inventory.heard[code] is None and code != " ":
                uses[code] += word.count
                origins.setdefault(code, word.origin)
    symbols = [Symbol(inventory.segment(code), n, origins[code]) for code, n in uses.items()]
    return Preview(shown, words, sorted(symbols, key=lambda x: (-x.words, x.symbol)))
