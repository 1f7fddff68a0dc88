"""Rival cuts for many words at once. No one word would move alone, since its morphs are in use."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from wugd.learner.lexicon import Entry
from wugd.learner.morphology.tally import Path
from wugd.learner.word import Cell

Proposal = dict[int, Path]
"""New cuts by entry index."""


def shifted(path: Path, boundary: int, by: int) -> Path | None:
    """Move the boundary before morph number `boundary` rightwards. An affix may become zero; no stem."""
    (left, before), (right, after) = path[boundary - 1], path[boundary]
    both, place = left + right, len(left) + by
    if not (before == ()) <= place <= len(both) - (after == ()):
        return None
    middle = [morph for morph in ((both[:place], before), (both[place:], after)) if morph[0]]
    return (*path[: boundary - 1], *middle, *path[boundary + 1 :])


def place_of(path: Path, morpheme: Cell) -> int:
    return next(place for place, (_, features) in enumerate(path) if features == morpheme)


def boundary_shifts(cuts: dict[int, Path], morpheme: Cell, known: dict[str, int]) -> Iterator[Proposal]:
    """Move either edge of a morpheme in all these words, or in all that have one segment beyond it."""
    places = {index: place_of(path, morpheme) for index, path in cuts.items()}
    texts = sorted({cuts[index][place][0] for index, place in places.items()})
    for outwards in (-1, 1):
        edges = {i: place + (outwards > 0) for i, place in places.items()}
        edges = {i: edge for i, edge in edges.items() if 0 < edge < len(cuts[i])}
        if not edges:
            continue
        beyond = {i: cuts[i][e][0][0] if outwards > 0 else cuts[i][e - 1][0][-1] for i, e in edges.items()}
        moves = []
        for segment, count in Counter(beyond.values()).most_common(2):
            if 4 * count >= len(edges):
                moves.append(([i for i in edges if beyond[i] == segment], outwards))
        for size in (1, 2, 3):
            trimmed = [text[:-size] if outwards > 0 else text[size:] for text in texts]
            if (size == 1 and all(trimmed)) or all(text in known for text in trimmed):
                moves.append((list(edges), -outwards * size))
        for indexes, by in moves:
            proposal = {i: path for i in indexes if (path := shifted(cuts[i], edges[i], by))}
            if proposal:
                yield proposal


def class_shift(cuts: dict[int, Path], moved: str, suffix: bool) -> Proposal:
    """Give `moved` to the stem wherever the affix beside it starts so: hima-nta becomes himant-a."""
    proposal = {}
    for index, path in cuts.items():
        stem = place_of(path, ())
        if suffix and stem + 1 < len(path) and path[stem + 1][0].startswith(moved):
            new = shifted(path, stem + 1, len(moved))
        elif not suffix and stem and path[stem - 1][0].endswith(moved):
            new = shifted(path, stem, -len(moved))
        else:
            continue
        if new:
            proposal[index] = new
    return proposal


def relabelled(path: Path, old: Cell, new: Cell) -> Path:
    return tuple((text, new if features == old else features) for text, features in path)


def silent_features(entry: Entry, path: Path) -> set[str]:
    return set(entry.cell).difference(*[features for _, features in path])


def relabellings(entries: Sequence[Entry], cuts: dict[int, Path], morpheme: Cell) -> Iterator[Proposal]:
    """Give a morpheme's morphs to other features: fewer, different, or (partial fusion first) more."""
    silent = {index: silent_features(entries[index], path) for index, path in cuts.items()}
    always = set.intersection(*silent.values())
    varying = set().union(*silent.values()) - always
    labels: list[Cell] = [(feature,) for feature in sorted(always)[:4]]
    if len(morpheme) > 1:
        labels += [(feature,) for feature in morpheme[:4]]
    if len(morpheme) > 2:
        labels += [tuple(f for f in morpheme if f != dropped) for dropped in morpheme[:4]]
    for label in labels:
        yield {index: relabelled(path, morpheme, label) for index, path in cuts.items()}
    if varying:
        yield {
            index: relabelled(path, morpheme, tuple(sorted({*morpheme, *(silent[index] & varying)})))
            for index, path in cuts.items()
        }


def total_fusion(entries: Sequence[Entry], cuts: dict[int, Path]) -> Proposal:
    """One affix for all the features that vary among these words, where their affixes are on one side."""
    constant = set.intersection(*[set(entries[index].cell) for index in cuts])
    proposal = {}
    for index, path in cuts.items():
        stem = place_of(path, ())
        label = tuple(sorted(set(entries[index].cell) - constant))
        if label and len(path) > 1 and stem in (0, len(path) - 1):
            affix = ("".join(text for text, features in path if features), label)
            proposal[index] = (path[0], affix) if stem == 0 else (affix, path[-1])
    return proposal
