"""A change at several sites of a form."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from wugd.learner.sequences import shared_start
from wugd.learner.speech.alignment import Aligner, Frame, Step
from wugd.learner.speech.sounds import Sounds

START, END, VOWEL, WORD = range(4)
"""What the site of an edit is counted from: an edge, a vowel, or the end of the first of several words."""

WHOLE = 99
MAX_COPY = 4
MAX_SLIDE = 2
MAX_UNDOINGS = 200
_ANY_STEM = "\1" * MAX_COPY
_NUCLEUS = re.compile("V+")


class Edit(NamedTuple):
    """`old` becomes `new` at `offset` segments from the anchor. A `nucleus` is counted from the last.

    With `copy`, a stretch of the source stands at `new[slot]`: that many segments after the site, or
    before it when negative, or the `WHOLE` source.
    """

    anchor: int
    offset: int
    old: str
    new: str
    nucleus: int = 0
    copy: int = 0
    slot: int = 0


Change = tuple[Edit, ...]


def apply(change: Change, form: str, sounds: Sounds, *, loosely: bool = False) -> str | None:
    """The changed form, or None when the change does not fit.

    `loosely`, another segment may stand in place of one that is to be replaced: it changes by the same
    features, or stays.
    """
    made, done = "", 0
    for anchor, offset, old, new, nucleus, copy, slot in change:
        if anchor == END:
            at = len(form) - offset
        elif anchor == START:
            at = offset
        elif anchor == WORD:
            at = len(form.partition(" ")[0]) - offset
        elif nucleus < len(nuclei := _nuclei(form, sounds)):
            at = nuclei[nucleus] + offset
        else:
            return None
        if not done <= at <= len(form):
            return None
        if not form.startswith(old, at):
            found = form[at : at + len(old)]
            if not loosely or len(found) != len(old):
                return None
            if len(old) == 1 == len(new):
                new = sounds.shift[old + new + found] or found
            elif sounds.skeleton(found) != sounds.skeleton(old) or sum(map(str.__ne__, found, old)) > 1:
                return None
        if copy:
            copied = form[at : at + copy] if copy > 0 else form[max(at + copy, 0) : at]
            new = new[:slot] + (form if copy == WHOLE else copied) + new[slot:]
        made += form[done:at] + new
        done = at + len(old)
    return made + form[done:] or None


def undo(change: Change, form: str, sounds: Sounds) -> list[str]:
    """The sources that the change turns into `form`."""
    grown = sum(len(edit.new) - len(edit.old) + abs(edit.copy) % WHOLE for edit in change)
    size = (len(form) - grown) // (1 + sum(edit.copy == WHOLE for edit in change))

    def sources(edits: Change, made: str, done: int) -> Iterator[str]:
        if not edits:
            yield made + form[done:]
            return
        edit = edits[0]
        length = len(edit.new) + (size if edit.copy == WHOLE else abs(edit.copy))
        fixed = {START: edit.offset, END: size - edit.offset}.get(edit.anchor)
        for site in range(len(made), size + 1) if fixed is None else [fixed]:
            at = done + site - len(made)
            if at >= done and (edit.copy or form.startswith(edit.new, at)):
                yield from sources(edits[1:], made + form[done:at] + edit.old, at + length)

    if size < 1 or not all(edit.copy or edit.new in form for edit in change):
        return []
    tried = dict.fromkeys(islice(sources(change, "", 0), MAX_UNDOINGS))
    return [source for source in tried if apply(change, source, sounds) == form]


def changes(source: str, target: str, aligner: Aligner) -> tuple[Change, ...]:
    """The rival ways to state how `source` became `target`, the likeliest first. There is always one."""
    steps, sounds = aligner.steps(source, target), aligner.sounds
    inner = any(at and at + len(old) < len(source) for at, old, _ in steps)
    ways: list[Callable[[Step, str], Edit]] = [_from_nearer_edge]
    if inner:
        nuclei = _nuclei(source, sounds)
        ways += [lambda step, form: _from_vowel(step, form, nuclei), _from_end]
        ways += [_from_start] * (steps[0][0] < MAX_COPY)
    if " " in source:
        ways.append(_from_word)
    found = dict.fromkeys(tuple([way(step, source) for step in steps]) for way in ways)
    for change in list(found)[:2]:
        for place, step in enumerate(steps):
            for copy, slot, length in _copies(source, step):
                new = step[2][:slot] + step[2][slot + length :]
                edit = change[place]._replace(new=new, copy=copy, slot=slot)
                found[(*change[:place], edit, *change[place + 1 :])] = None
    for place, step in enumerate(steps):
        for slid in _slides(source, step):
            edits = [_from_nearer_edge(x, source) for x in (*steps[:place], slid, *steps[place + 1 :])]
            found[tuple(edits)] = None
    if inner and (kept := shared_start(source, target)) >= 2:
        found[(Edit(END, len(source) - kept, source[kept:], target[kept:]),)] = None
    first, *rest = found
    return (first, *(change for change in rest if apply(change, source, sounds) == target))


def abridged(source: str, target: str, sounds: Sounds) -> tuple[str, str]:
    """A pair with the same changes that other words may share: a stem that plays no part is left out."""
    kept = shared_start(source, target)
    tail = target[kept:]
    copies = tail.startswith(source[kept - 1 : kept]) or source[kept - 2 : kept] in tail
    if kept < MAX_COPY or copies or " " in source or sounds.skeleton(source[kept - 1 : kept + 1]) == "VV":
        return source, target
    return _ANY_STEM + source[kept:], _ANY_STEM + tail


def affixing(frame: Frame) -> Change:
    """The change that does no more than put a base in a frame."""
    edits = (Edit(START, 0, "", frame.head), Edit(END, len(frame.lost), frame.lost, frame.tail))
    return tuple(edit for edit in edits if edit.old or edit.new)


def describe(change: Change, text: Callable[[str], str]) -> str:
    """A change in words.

    >>> describe((Edit(VOWEL, 0, "a", "ä"), Edit(END, 0, "", "er")), str)
    'a → ä at the last vowel, ∅ → er at the end'
    """
    return ", ".join(_describe(edit, text) for edit in change) or "no change"


def _describe(edit: Edit, text: Callable[[str], str]) -> str:
    new = text(edit.new)
    if edit.copy:
        copied = f"the {abs(edit.copy)} {'after' if edit.copy > 0 else 'before'}"
        copy = f"[a copy of {'the whole' if edit.copy == WHOLE else copied}]"
        new = text(edit.new[: edit.slot]) + copy + text(edit.new[edit.slot :])
    if edit.anchor == VOWEL:
        vowel = f"vowel {edit.nucleus + 1} from the end" if edit.nucleus else "the last vowel"
        site = f"{'after' if edit.offset else 'at'} {vowel}"
    else:
        edge = {START: "the start", END: "the end", WORD: "the end of the first word"}[edit.anchor]
        away = edit.offset - (0 if edit.anchor == START else len(edit.old))
        site = f"{abs(away)} from {edge}" if away else f"at {edge}"
    return f"{text(edit.old) or '∅'} → {new or '∅'} {site}"


def _nuclei(form: str, sounds: Sounds) -> list[int]:
    return [run.start() for run in _NUCLEUS.finditer(sounds.skeleton(form))][::-1]


def _slides(source: str, step: Step) -> Iterator[Step]:
    """The same insertion at the sites nearby: `mal` gives `mumal` by `mu` before it, or by `um` after `m`."""
    at, old, new = step
    for site in range(max(at - MAX_SLIDE, 1), min(at + MAX_SLIDE + 1, len(source))) if not old else ():
        made = source[:at] + new + source[at:]
        if site != at and made.startswith(source[:site]) and made.endswith(source[site:]):
            yield site, "", made[site : site + len(new)]


def _copies(source: str, step: Step) -> Iterator[tuple[int, int, int]]:
    """Stretches of new material that repeat their surroundings: the copy, its slot and its length."""
    at, old, new = step
    if len(source) > 1 and source in new:
        yield WHOLE, new.index(source), len(source)
        return
    for length in range(min(len(new), MAX_COPY), 0, -1):
        before, after = source[max(at - length, 0) : at], source[at : at + length]
        if len(before) == length and (before in new if length > 1 else new[0] == before):
            yield -length, new.index(before), length
        if len(after) == length and not old and after in (new if length > 1 else (new[0], new[-1])):
            yield length, new.rindex(after), length


def _from_start(step: Step, form: str) -> Edit:
    at, old, new = step
    return Edit(END, len(old), old, new) if at and at + len(old) == len(form) else Edit(START, at, old, new)


def _from_end(step: Step, form: str) -> Edit:
    at, old, new = step
    return Edit(END, len(form) - at, old, new) if at else Edit(START, 0, old, new)


def _from_nearer_edge(step: Step, form: str) -> Edit:
    at, old, _ = step
    return (_from_start if at < min(3, len(form) - at - len(old)) else _from_end)(step, form)


def _from_vowel(step: Step, form: str, nuclei: list[int]) -> Edit:
    at, old, new = step
    if at + len(old) < len(form) and (at or old):
        for nucleus, start in enumerate(nuclei):
            if 0 <= at - start <= 1:
                return Edit(VOWEL, at - start, old, new, nucleus)
    return _from_nearer_edge(step, form)


def _from_word(step: Step, form: str) -> Edit:
    at, old, new = step
    end = form.index(" ")
    return Edit(WORD, end - at, old, new) if 0 < at <= end else _from_end(step, form)
