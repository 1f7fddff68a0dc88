"""Words as two-level examples: allomorphs aligned with zeros, each column of them a morphophoneme."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wugd.learner.cut import STEM, label
from wugd.learner.phonology.analysis import Analysis, allomorphs_in
from wugd.learner.phonology.edits import differences, edits
from wugd.learner.phonology.evidence import is_morphophoneme, stem_tokens
from wugd.learner.phonology.processes import Process, site_at
from wugd.learner.phonology.sounds import ZERO, Sounds
from wugd.learner.word import Cell

_MAX_WORDS_OF_LEXEME = 64


class Pair(NamedTuple):
    """A morphophoneme and its surface segment or `ZERO`. A segment that never alternates has no name."""

    name: str
    surface: str


Example = tuple[Pair, ...]

_Column = tuple[str, Sequence[Process]]
_Spelling = tuple[str, Sequence[_Column]]


class Transcriber:
    """Writes words as pairs. `processes` gathers what is known about each morphophoneme that it names.

    Where a word breaks a strong rule its segment is written as itself, fully specified, so that the
    exception is in the lexicon and the rule stays short. Examples that came as pairs are left as they came.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._sounds = analysis, analysis.sounds
        self.processes: dict[str, list[Process]] = {}
        self._names: dict[tuple[frozenset[str], bool], str] = {}
        self._affixes: dict[Cell, dict[str, _Spelling]] = {}
        self._stems: dict[str, dict[str, _Spelling]] = {}

    def examples(self, indices: Iterable[int]) -> list[Example]:
        """The different examples that these entries make."""
        return list(dict.fromkeys(tuple(self._pairs(index)) for index in indices))

    def _pairs(self, index: int) -> Iterator[Pair]:
        evidence = self._analysis.evidence
        entry, cut, start = evidence.lexicon.entries[index], evidence.cuts[index], 0
        given = entry.morphs is not None and any(is_morphophoneme(features) for _, features in cut)
        for text, features in cut:
            left, right = entry.form[:start][::-1], entry.form[start + len(text) :]
            start += len(text)
            spellings = (
                self._affix(features) if features != STEM else {} if given else self._stem(entry.lexeme)
            )
            if text not in spellings:
                yield from (Pair("", segment) for segment in text)
                continue
            row, columns = spellings[text]
            for column, (name, processes) in enumerate(columns):
                site = site_at(row, column, left, right) if processes and not given else None
                if site and any(process.strong and process.expected(site) for process in processes):
                    name = ""
                if name or row[column] != ZERO:
                    yield Pair(name, row[column])

    def _affix(self, morpheme: Cell) -> dict[str, _Spelling]:
        if morpheme not in self._affixes:
            spellings = self._affixes[morpheme] = {}
            for template in self._analysis.templates(morpheme):
                columns = []
                for column, segments in enumerate(zip(*template.rows.values(), strict=True)):
                    at_work = [process for place, process in template.processes if place == column]
                    whole = [x for process in at_work if process.strong for x in process.segments]
                    alternants = (*segments, *whole) if len(set(segments)) > 1 else segments
                    name = (
                        label(morpheme) if is_morphophoneme(morpheme) else self._name(alternants, stem=False)
                    )
                    known = self.processes.setdefault(name, [])
                    known += [process for process in at_work if name and process not in known]
                    columns.append((name, at_work))
                spellings |= {morph: (template.rows[morph], columns) for morph in template.heard}
        return self._affixes[morpheme]

    def _stem(self, lexeme: str) -> dict[str, _Spelling]:
        if lexeme not in self._stems:
            words = self._analysis.evidence.words(lexeme, _MAX_WORDS_OF_LEXEME)
            morphs = list(allomorphs_in(stem_tokens(words))) if len(words) > 1 else []
            rows = zero_filled(morphs, self._sounds) if len(morphs) > 1 else {}
            columns = [(self._name(segments, stem=True), ()) for segments in zip(*rows.values(), strict=True)]
            self._stems[lexeme] = {morph: (row, columns) for morph, row in rows.items()}
        return self._stems[lexeme]

    def _name(self, segments: Sequence[str], stem: bool) -> str:
        """The alternants in braces. A number tells apart two that would read the same."""
        key = frozenset(segments), stem
        if len(key[0]) < 2:
            return ""
        if key not in self._names:
            letters = "".join(sorted(map(self._sounds.text, key[0] - {ZERO}))) + "Ø" * (ZERO in key[0])
            letters = letters.translate(str.maketrans(" {}", "_()"))
            taken = set(self._names.values())
            names = (f"{{{letters}{number if number > 1 else ''}}}" for number in range(1, len(taken) + 2))
            self._names[key] = next(name for name in names if name not in taken)
        return self._names[key]


def zero_filled(morphs: Sequence[str], sounds: Sounds) -> dict[str, str]:
    """The morphs that are near the first one, aligned with it and filled with zeros to one length."""
    centre = morphs[0]
    cells: dict[str, list[str]] = {}
    for morph in morphs:
        if edits(centre, morph, sounds) is not None:
            # Even cells hold what is inserted between the centre's segments, odd ones what replaces them.
            row = cells[morph] = [cell for segment in centre for cell in ("", segment)] + [""]
            for start, end, new in differences(centre, morph, sounds.vowels):
                for place in range(start, end):
                    row[2 * place + 1] = new[place - start : place - start + 1]
                row[2 * end] += new[end - start :]
    widths = [max(map(len, column)) for column in zip(*cells.values(), strict=True)]
    return {
        morph: "".join(cell.ljust(width, ZERO) for cell, width in zip(row, widths, strict=True))
        for morph, row in cells.items()
    }
