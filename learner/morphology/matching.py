"""Similarity and difference matching (Manning 1998): guesses for the economy ranking to judge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import exp, log
from os.path import commonprefix

from wugd.learner.morphology.sounds import Sounds

MAX_GUESS = 8
"""The longest affix that similarity matching proposes."""
MAX_GUESSES = 4
"""Allomorphs proposed for one feature at a time."""


def stem_spans(model: str, form: str) -> set[tuple[int, int]]:
    """Stretches of a form that could be an allomorph of the stem or base `model`.

    What the two share is taken as the core, and the break may fall anywhere in the sandhi region around it.
    """
    size = len(model)
    head = tail = 0
    while head < size and model[: head + 1] in form:
        head += 1
    spans = set()
    if head:
        start = form.find(model[:head])
        ends = range(start + max(1, head - 2), min(len(form), start + min(size, head + 5) + 2) + 1)
        spans = {(start, end) for end in ends}
        for length in range(head + 6, size + 2):
            if length >= size - 3 and start + length <= len(form):
                spans.add((start, start + length))
    while tail < size - head and model[size - tail - 1 :] in form:
        tail += 1
    if tail > 1 and tail >= head:
        end = form.rfind(model[-tail:]) + tail
        spans |= {(start, end) for start in range(max(0, end - size - 1), end - tail + 1)}
    if head < 3 and tail < 3 and len(core := common_stretch([model, form])) > 2:
        spans.add((form.find(core), form.find(core) + len(core)))
    return spans


def common_stretch(forms: Sequence[str]) -> str:
    """The longest string in all the forms, the leftmost of equals."""
    shortest = min(forms, key=len)
    best = ""
    for start in range(len(shortest)):
        end = start + len(best) + 1
        while end <= len(shortest) and all(shortest[start:end] in form for form in forms):
            best, end = shortest[start:end], end + 1
    return best


def stem_guesses(forms: Sequence[str]) -> list[str]:
    """Stems for one paradigm.

    Similarity matching gives what all the words share. Difference matching gives what two words share
    when only their affixes differ. The break lies between them, or a little inside.
    """
    core = common_stretch(forms)
    guesses = [core, core[:-1], core[:-2], core[1:]]
    ordered = sorted(set(forms))
    for one, other in zip(ordered, ordered[1:], strict=False):
        guesses.append(commonprefix((one, other)))
    ordered = sorted(form[::-1] for form in ordered)
    for one, other in zip(ordered, ordered[1:], strict=False):
        guesses.append(shared if core in (shared := commonprefix((one, other))[::-1]) else "")
    guesses.append(min(forms, key=len))
    return [guess for guess in dict.fromkeys(guesses) if guess]


def _stretches(text: str) -> set[str]:
    """The substrings of a text. Spaces mark the word's edges, which a substring may include."""
    size = len(text)
    return {text[i:j] for i in range(size) for j in range(i + 1, min(size, i + MAX_GUESS + 1) + 1)}


def affix_guesses(sounds: Sounds, sharing: Sequence[tuple[str, str]], others: Sequence[str]) -> list[str]:
    """Strings that words sharing a feature have in common and other words lack.

    `sharing` pairs each word's lexeme with its text: one paradigm's words share a stem, so a string must
    recur across lexemes or, failing that, be missing from the other words. Texts have `\\n` at word edges.
    """
    sets = [(lexeme, _stretches(text)) for lexeme, text in sharing]
    elsewhere: dict[str, float] = {}
    guesses: list[str] = []
    total = len(sets)
    while len(sets) > 1 and len(guesses) < MAX_GUESSES:
        counts: Counter[str] = Counter()
        for _, stretches in sets:
            counts.update(stretches)
        best, best_gain = "", 0.0
        least = max(2, len(sets) // 6)
        for text, count in sorted([item for item in counts.items() if item[1] >= least]):
            bare = text.strip("\n")
            if not bare or "\0" in text:
                continue
            if text not in elsewhere:
                chance = min(0.9, exp(-sounds.spelling(bare)) * (6 if bare == text else 1))
                elsewhere[text] = (sum([text in other for other in others]) + 3 * chance) / (len(others) + 3)
            gain = _evidence(count, len(sets), elsewhere[text]) - 0.5 * sounds.spelling(bare) - 1
            if gain > best_gain:
                best, best_gain = text, gain
        if not best or (guesses and counts[best] < total / 10):
            break
        guesses.append(best.strip("\n"))
        sets = [(lexeme, stretches) for lexeme, stretches in sets if best not in stretches]
    return guesses


def _evidence(count: int, total: int, chance: float) -> float:
    """The log likelihood ratio for `count` of `total` words having something that others have by `chance`."""
    share = count / total
    if share <= chance:
        return 0.0
    missing = (total - count) * log((1 - share) / (1 - chance)) if count < total else 0.0
    return count * log(share / chance) + missing
