"""Telling vowels from consonants by distribution alone, for symbols that have no features."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise


def induce_vowels(forms: Sequence[str], known: Mapping[str, bool | None]) -> set[str]:
    """The symbols that behave as vowels, given those that are `known` to be or not to be.

    Vowels and consonants alternate. Sukhotin's algorithm makes the first split; then each symbol moves
    to the side opposite the one that it stands beside more often than chance would have it.
    """
    pairs = Counter(pair for form in forms for pair in pairwise(form))
    beside: dict[str, Counter[str]] = {}
    for (a, b), count in sorted(pairs.items()):
        if a != b and " " not in (a, b):
            beside.setdefault(a, Counter())[b] += count
            beside.setdefault(b, Counter())[a] += count
    totals = {symbol: row.total() for symbol, row in beside.items()}
    vowels = {symbol for symbol in beside if known.get(symbol)}
    unknown = sorted(symbol for symbol in beside if known.get(symbol) is None)

    def by_vowels(symbol: str) -> int:
        return sum(count for other, count in beside[symbol].items() if other in vowels)

    spare = {symbol: totals[symbol] - 2 * by_vowels(symbol) for symbol in unknown}
    while spare and spare[best := max(spare, key=spare.__getitem__)] > 0:
        vowels.add(best)
        del spare[best]
        for other, count in beside[best].items():
            if other in spare:
                spare[other] -= 2 * count
    everything = sum(totals.values())
    for _ in range(3):
        share = sum(totals[vowel] for vowel in vowels)
        for symbol in unknown:
            if by_vowels(symbol) * everything < totals[symbol] * share:
                vowels.add(symbol)
            else:
                vowels.discard(symbol)
    if all(known.get(symbol) is None for symbol in beside):
        return _vowel_side(vowels, set(beside) - vowels, forms)
    return vowels


def _vowel_side(guess: set[str], rest: set[str], forms: Sequence[str]) -> set[str]:
    """Which of two sets that alternate is the vowels: the guess, unless most signs are against it.

    There are fewer vowels than consonants, fewer words start with one, and fewer words lack one.
    """

    def signs(side: set[str]) -> tuple[int, int, int]:
        return len(side), sum(form[:1] in side for form in forms), sum(map(side.isdisjoint, forms))

    votes = [(a > b) - (a < b) for a, b in zip(signs(guess), signs(rest), strict=True)]
    return rest if sum(votes) > 0 else guess
