"""Stage 2 of Albro (1997): match lines, the paths through them, and generality."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from wugd.learner.lexicon import Entry
from wugd.learner.morphology.consistent import Meaning
from wugd.learner.morphology.fuzzy import Matcher

MAX_PLACEMENTS = 8
"""The most ways kept of placing a reality's morphemes in one word."""
MAX_FREE_MORPH = 12
"""The longest affix that a path may pair with a feature."""
BEAM = 4
"""Partial paths kept at each place, with and without the first free meaning."""

Pin = tuple[int, int, Meaning]
"""A stretch of a word that is paired with a meaning."""
Pairing = tuple[Meaning, str | None]
"""A meaning with a morph, or with None for the reality's own morpheme however it is pronounced."""


class MatchLine(NamedTuple):
    """A word with a reality's morphemes in place, the gaps between them, and the meanings left free."""

    form: str
    pins: tuple[Pin, ...]
    gaps: tuple[tuple[int, int], ...]
    free: tuple[Meaning, ...]


def placements(form: str, known: Iterable[tuple[Meaning, str]], matcher: Matcher) -> list[tuple[Pin, ...]]:
    """The ways to find all these morphemes in a form without overlap."""
    placed: list[tuple[Pin, ...]] = [()]
    for meaning, morph in known:
        spans = matcher.occurrences(morph, form)
        placed = [
            (*pins, (i, j, meaning))
            for pins in placed
            for i, j in spans
            if all(j <= start or end <= i for start, end, _ in pins)
        ][:MAX_PLACEMENTS]
    return placed


def match_lines(entry: Entry, placed: Iterable[tuple[Pin, ...]]) -> list[MatchLine]:
    """The placements that have a path: each gap needs a meaning, and the stem needs a stretch."""
    lines = []
    for pins in placed:
        pins = tuple(sorted(pins, key=lambda pin: pin[0]))
        edges = [0, *(edge for start, end, _ in pins for edge in (start, end)), len(entry.form)]
        gaps = tuple((i, j) for i, j in zip(edges[::2], edges[1::2], strict=True) if i < j)
        taken = {feature for _, _, meaning in pins if not isinstance(meaning, str) for feature in meaning}
        stemless = not any(isinstance(meaning, str) for _, _, meaning in pins)
        free: list[Meaning] = [(feature,) for feature in entry.cell if feature not in taken]
        if stemless <= len(gaps) <= len(free) + stemless:
            lines.append(MatchLine(entry.form, pins, gaps, (*[entry.lexeme] * stemless, *free)))
    return lines


def pairings(line: MatchLine) -> Iterator[Pairing]:
    """Every pairing of one meaning that is in some path through a line.

    Fused pairings need no count: a word that has one also has its morph with each of its features.
    """
    form, pins, gaps, free = line
    yield from ((meaning, None) for _, _, meaning in pins)
    stemless = bool(free) and isinstance(free[0], str)
    affixes = free[stemless:]
    if len(gaps) < len(free):
        yield from ((meaning, "") for meaning in affixes)
    for start, end in gaps:
        for i in range(start, end):
            for j in range(i + 1, end + 1):
                others = len(gaps) - 1 + (i > start) + (j < end)
                if others < len(free):
                    if stemless:
                        yield free[0], form[i:j]
                    if others >= stemless and j - i <= MAX_FREE_MORPH:
                        yield from ((meaning, form[i:j]) for meaning in affixes)


def generality(path: Sequence[Pairing], counts: Mapping[Pairing, int]) -> int:
    """The sum, over a path's pairings, of the words that have the pairing in any of their paths."""
    return sum(counts.get(pairing, 1) for pairing in path)


def best_path(line: MatchLine, counts: Mapping[Pairing, int]) -> tuple[int, tuple[Pin, ...]]:
    """The most general path and its score, by dynamic programming over place and meanings used.

    Of equal paths, the one with the longest stem wins.
    """
    form, pins, gaps, free = line
    stemless = bool(free) and isinstance(free[0], str)
    zeros = [0 if isinstance(meaning, str) else counts.get((meaning, ""), 1) for meaning in free]
    State = tuple[int, int, tuple[Pin, ...]]
    reached: dict[int, State] = {0: (0, 0, ())}
    for number, (start, end) in enumerate(gaps):
        spare = len(free) - (len(gaps) - number)
        table: dict[int, dict[int, State]] = {start: reached}
        for i in range(start, end):
            states = sorted(table.get(i, {}).items(), key=lambda item: item[1][:2], reverse=True)
            kept = [state for state in states if state[0] & 1][:BEAM]
            kept += [state for state in states if not state[0] & 1][:BEAM]
            for j in range(i + 1, end + 1):
                row, text = table.setdefault(j, {}), form[i:j]
                open_to = [state for state in kept if state[0].bit_count() + (j < end) <= spare]
                for bit, meaning in enumerate(free if open_to else ()):
                    count = counts.get((meaning, text), 0)
                    if not count and j < end:
                        continue
                    gain, stem = (count or 1) - zeros[bit], j - i if stemless and not bit else 0
                    for used, (score, length, path) in open_to:
                        if not used >> bit & 1:
                            old = row.get(used | 1 << bit)
                            if old is None or (score + gain, length + stem) > old[:2]:
                                row[used | 1 << bit] = (score + gain, length + stem, (*path, (i, j, meaning)))
        reached = table[end]
    ends = [state for used, state in reached.items() if used & 1 or not stemless]
    _, _, path = max(ends, key=lambda state: state[:2])
    overt = {meaning for _, _, meaning in path}
    chosen: list[Pairing] = [(meaning, None) for _, _, meaning in pins]
    chosen += [(meaning, form[i:j]) for i, j, meaning in path]
    chosen += [(meaning, "") for meaning in free if meaning not in overt]
    return generality(chosen, counts), tuple(sorted((*pins, *path), key=lambda pin: pin[0]))
