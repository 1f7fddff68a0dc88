"""The traits by which words, and sites within words, are compared.

A trait is kept as its 64-bit hash. Only the equality of two traits is ever used.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wugd.learner.speech.sounds import Sounds

Traits = NDArray[np.int64]


def word_traits(form: str, sounds: Sounds) -> Traits:
    """A form's edges, vowels, skeleton and template, and the natural classes at its edges."""
    skeleton, template, vowels = sounds.skeleton(form), sounds.template(form), sounds.vowels(form)
    size, classes = len(form), sounds.classes
    traits = (
        form[-1:], form[-2:], form[-3:], form[-4:], form[-5:], form[-2:-1], form[-3:-2], form[-4:-3],
        form[:1], form[:2], form[:3], form[1:2], form[2:3], form[3:4],
        vowels[-1:], vowels[-2:], vowels[:1], vowels, len(vowels), form[max(skeleton.rfind("V"), 0) :],
        skeleton[-1:], skeleton[-2:], skeleton[-3:], skeleton[-4:], skeleton[:2], skeleton,
        template, template[-2:], template[-3:], template[-4:], template[-5:], template[:4], size,
        skeleton[-3:] + form[-1:], (len(vowels), skeleton[-3:]), (size, template[-3:]), (size, form[-2:-1]),
        *classes[form[-1:]], *classes[form[:1]][:3], *classes[form[-2:][:1]][:4],
        *sounds.qualities[vowels[-1:]],
    )  # fmt: skip
    return np.fromiter(map(hash, traits), np.int64, len(traits))


def site_traits(form: str, sounds: Sounds) -> Traits:
    """A row for each segment and one for the end: what stands there, what is around, and where it is."""
    segments, kinds = ["", "", *form, "", "", ""], f"##{sounds.skeleton(form)}##"
    classes, qualities = sounds.classes, sounds.qualities
    syllables = to_come = kinds.count("V")
    vowel = ""
    rows: list[int] = []
    for at in range(len(form) + 1):
        far, left, here, right, beyond = segments[at : at + 5]
        end, start, kind = min(len(form) - at, 5), min(at, 3), kinds[at + 2]
        traits = (
            here, left, right, beyond, (left, here), (here, right), (left, here, right), end, start,
            (end, here), (start, here), (end, left), (start, left), (end, kind), (start, kind),
            kind, kinds[at + 1 : at + 3], kinds[at + 1 : at + 4], kinds[at : at + 5],
            (to_come, kind), (to_come, here), form[at:], kinds[at + 2 :],
            (end, form[-1:]), (end, form[-2:]), (start, form[:1]), (end, vowel), (end, kinds[at + 1]),
            (end, syllables), (end, far, left), *classes[here],
        )  # fmt: skip
        rows += map(hash, traits)
        for place, group in (
            (end, classes[here]), (end, classes[left]), (start, classes[here]), (kind, classes[right]),
            (to_come, qualities[here]), (end, qualities[vowel]),
        ):  # fmt: skip
            rows += [hash((place, x)) for x in group[:4]]
        if kind == "V":
            vowel, to_come = here, to_come - 1
    return np.array(rows, np.int64).reshape(len(form) + 1, -1)
