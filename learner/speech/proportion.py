"""Analogy between the forms of one word."""

from __future__ import annotations

import math
from collections.abc import Sequence

from wugd.learner.speech.alignment import Aligner, affixed


def solve(a: str, b: str, c: str, aligner: Aligner) -> list[tuple[str, float]]:
    """The forms that are to `c` as `b` is to `a`, each with how cleanly it follows.

    The changes from `a` to `b` and from `a` to `c` are merged. Insertions at one site go in either order.
    """
    if a in (b, c):
        return [(c if a == b else b, 1.0)]
    gaps_b, images_b = aligner.fates(a, b)
    gaps_c, images_c = aligner.fates(a, c)
    first = second = ""
    clean = 1.0
    for segment, gap, other_gap, image, other in zip(
        [*a, ""], gaps_b, gaps_c, [*images_b, ""], [*images_c, ""], strict=True
    ):
        if gap == other_gap:
            other_gap = ""
        if image == segment:
            image = other
        elif image == other:
            clean *= 0.6
        elif other != segment:
            image = image if other else ""
            clean *= 0.8 if aligner.sounds.skeleton(segment) == "V" else 0.4
        first += gap + other_gap + image
        second += other_gap + gap + image
    if first == second:
        return [(first, clean)] if first else []
    return [(first, clean / 2), (second, clean / 2)]


def splices(forms: Sequence[str], source: str) -> dict[str, tuple[str, str]]:
    """Each form that begins as one of these and, from two segments that they share, ends as another.

    The join is on the same side of the stem in both, so that no stem is repeated or lost.

    >>> list(splices(["did not walk", "will walk off"], "walk"))
    ['did not walk off', 'will walk']
    >>> "gerileri" in splices(["geriler", "geri"], "geri")
    False
    """
    found: dict[str, tuple[str, str]] = {}
    sizes = {form: affixed(source, form) for form in forms}

    def place(form: str, at: int) -> float | None:
        """Where two segments are: in the stem, how far from its start."""
        if (size := sizes[form]) is None:
            return None
        return -math.inf if at < size[0] else math.inf if at + 2 > len(form) - size[1] else at - size[0]

    for one in forms:
        for other in forms:
            for at in range(len(one) - 1 if one != other else 0):
                join = other.find(one[at : at + 2])
                if join >= 0 and one[at + 2 : at + 3] != other[join + 2 : join + 3]:
                    here, there = place(one, at), place(other, join)
                    if here == there or None in (here, there):
                        found.setdefault(one[:at] + other[join:], (one, other))
    return found
