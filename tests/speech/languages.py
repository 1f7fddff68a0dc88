"""Small made-up languages, one for each kind of morphology."""

import random

from wugd.learner import Learner, Word

CONSONANTS = "ptkbdgmnslr"


def stems(count, shapes=("CVC", "CVCVC", "CVCV"), vowels="aeiou", seed=0):
    chance = random.Random(seed)
    found = {}
    while len(found) < count:
        shape = chance.choice(shapes)
        found["".join(chance.choice(CONSONANTS if kind == "C" else vowels) for kind in shape)] = None
    return list(found)


def taught(words):
    learner = Learner()
    for word in words:
        learner.hear(word)
    return learner


def based(base, form, features):
    return Word(form, base, features, base=base)


def umlaut(stem):
    at = max(stem.rfind(vowel) for vowel in "aou")
    return stem[:at] + {"a": "ä", "o": "ö", "u": "ü"}[stem[at]] + stem[at + 1 :] + "er"


def harmonic(stem, *suffixes):
    """`A` and `I` follow the last vowel in backness."""
    front = [vowel for vowel in stem if vowel in "aeiu"][-1] in "ei"
    return stem + "".join(suffixes).replace("A", "ae"[front]).replace("I", "ui"[front])


KINDS = {
    "prefix and suffix": (stems(60), lambda s: f"ge{s}t"),
    "umlaut and suffix": (stems(60, ("CVC", "CVCC", "CCVC", "CVCVCC"), "aou"), umlaut),
    "doubling": (stems(60, ("CVC", "CVCVC")), lambda s: s + s[-1] + "ed"),
    "template": (stems(60, ("CVCVC",), "a"), lambda s: f"a{s[0]}{s[2]}u{s[4]}"),
    "partial reduplication": (stems(60), lambda s: s[:2] + s),
    "full reduplication": (stems(60), lambda s: f"{s}-{s}"),
    "infix": (stems(60), lambda s: f"{s[0]}um{s[1:]}"),
    "several words": ([f"{s} off" for s in stems(60)], lambda s: "has " + s.replace(" ", "en ")),
    "harmony": (stems(60, vowels="aeiu"), lambda s: harmonic(s, "lAr", "In")),
}
"""For each kind of change: some bases, and what becomes of one."""

NUMBERS = {"SG": "", "PL": "lAr"}
CASES = {"NOM": "", "LOC": "dA", "ABL": "tAn", "COM": "pIk"}


def declined(stem, number, case):
    return harmonic(stem, NUMBERS[number], CASES[case])


def nouns(count, unheard=(), bases=True):
    """Three cells each of some nouns, and none of the `unheard` cells."""
    chance = random.Random(3)
    cells = [(number, case) for number in NUMBERS for case in CASES if (number, case) not in unheard]
    return [
        Word(declined(stem, *cell), stem if bases else stem.upper(), cell, base=stem if bases else None)
        for stem in stems(count, vowels="aeiu")
        for cell in chance.sample(cells, 3)
    ]
