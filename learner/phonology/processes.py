"""Alternations pooled over the morphemes that share them, and the allomorphs that they predict.

These are the open ends of Ermolaeva 2018, section 5.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from math import ceil
from typing import NamedTuple

from wugd.learner.phonology.alternations import Alternation, Group, Known, difference, repeated_difference
from wugd.learner.phonology.contexts import Rule, Side, Site, best_rule, complementary
from wugd.learner.phonology.evidence import Token
from wugd.learner.phonology.sounds import ZERO, Sounds
from wugd.learner.sequences import spread

SOME = "\ufdd0"
"""Any segment but zero: one alternant of the local half of a mixed alternation."""

STRONG = 0.9
"""The share of its examples that a rule must explain before it is extended or its exceptions are listed."""

_MAX_SITES = 300
_MAX_PREDICTED = 64
_MAX_TRIED = 160
_MAX_PAIRED = 6
_MAX_TESTS = 30
_STRAY = 0.03


class Paradigm(NamedTuple):
    """One morpheme as it stands in words. `role` is prefix, stem, suffix or a given name."""

    label: str
    role: str
    tokens: Sequence[Token]


class Column(NamedTuple):
    """One column of a morpheme's zero-filled morphs, and the tokens that have something to show there."""

    label: str
    rows: Mapping[str, str]
    place: int
    tokens: Sequence[Token]

    def sites(self, most: int) -> list[Site]:
        inner = {morph: site_at(row, self.place, "", "") for morph, row in self.rows.items()}
        found = [(inner[token.text], token) for token in spread(self.tokens, most)]
        return [Site(alternant, left + x.left, right + x.right) for (alternant, left, right), x in found]


@dataclass(eq=False)
class Process:
    """One alternation in one position, with its rule if the sounds around it decide it."""

    segments: Alternation
    role: str
    outer: bool
    """Whether it is a consonant at the far end of its affix, and so looks away from the stem."""
    columns: list[Column]
    rule: Rule | None = None

    @property
    def size(self) -> int:
        return sum(len(column.tokens) for column in self.columns)

    @property
    def morphemes(self) -> list[str]:
        return list(dict.fromkeys(column.label for column in self.columns))

    def sites(self, most: int = _MAX_SITES) -> list[Site]:
        """About `most` examples, drawn from each column in proportion."""
        share = most / max(self.size, 1)
        sites = [site for column in self.columns for site in column.sites(ceil(share * len(column.tokens)))]
        return presence(sites) if self.split else sites

    @property
    def split(self) -> bool:
        """Whether it only chooses between zero and a segment, which another process picks."""
        return ZERO in self.segments and len(self.segments) > 2

    @property
    def strong(self) -> bool:
        return self.rule is not None and self.rule.share >= STRONG

    def alternant(self, segment: str) -> str | None:
        """What this process sees in a segment of its column. None if it is not concerned."""
        if segment == ZERO:
            return ZERO if ZERO in self.segments else None
        return SOME if self.split else segment

    def expected(self, site: Site) -> str | None:
        """The alternant that the rule calls for, if a site has another."""
        alternant = self.alternant(site.alternant)
        if not (self.rule and alternant):
            return None
        choice = self.rule.choice(self.rule.trigger(site.left, site.right))
        return None if choice == alternant else choice

    def fit(self, sounds: Sounds) -> None:
        sides: tuple[Side, Side] = ("right", "left") if self.role in ("prefix", "stem") else ("left", "right")
        self.rule = best_rule(self.sites(), sounds, sides)


class Template(NamedTuple):
    """A group with the processes at work in each column. `rows` includes the predicted allomorphs."""

    rows: dict[str, str]
    heard: tuple[str, ...]
    processes: tuple[tuple[int, Process], ...]

    def decides(self, token: Token, rival: str) -> bool:
        """Whether strong rules call for a token's morph in every column where a rival's differs."""
        if token.text not in self.rows or rival not in self.rows:
            return False
        row, other = self.rows[token.text], self.rows[rival]
        differing = {column for column in range(len(row)) if row[column] != other[column]}
        at_work = [(column, x) for column, x in self.processes if column in differing and x.strong]
        return differing == {column for column, _ in at_work} and not any(
            process.expected(site_at(row, column, token.left, token.right)) for column, process in at_work
        )


def site_at(row: str, column: int, left: str, right: str) -> Site:
    """One column of a zero-filled morph, in the word that `left` and `right` complete."""
    before, after = row[:column][::-1].replace(ZERO, ""), row[column + 1 :].replace(ZERO, "")
    return Site(row[column], before + left, after + right)


def presence(sites: Sequence[Site]) -> list[Site]:
    """The same sites, telling only zero from a segment."""
    return [site if site.alternant == ZERO else Site(SOME, site.left, site.right) for site in sites]


class Rescue:
    """Alternations between two groups of a paradigm that is not regular as a whole.

    Two morphs may differ in one segment by accident, so they must be in complementary distribution too.
    """

    def __init__(self, paradigms: Sequence[Paradigm], known: Known, sounds: Sounds) -> None:
        self._paradigms, self._known, self._sounds = paradigms, known, sounds
        self._tested: set[Alternation] = set()

    def __call__(self, groups: Mapping[int, list[Group]]) -> list[Alternation]:
        pairs: dict[Alternation, list[tuple[int, Group, Group, int]]] = {}
        for key, paradigm in groups.items():
            for first, second in combinations(paradigm[:_MAX_PAIRED], 2):
                found = difference((first, second), self._known)
                found = found or repeated_difference(first, second, self._known)
                if found and found[2] not in self._tested:
                    pairs.setdefault(found[2], []).append((key, first, second, found[0]))
        ranked = sorted(pairs, key=lambda alternation: -len(pairs[alternation]))
        ranked = ranked[: min(_MAX_TESTS // 3, _MAX_TESTS - len(self._tested))]
        self._tested.update(ranked)
        return [alternation for alternation in ranked if self._conditioned(pairs[alternation][:3])]

    def _conditioned(self, pairs: list[tuple[int, Group, Group, int]]) -> bool:
        sites: list[Site] = []
        for key, first, second, column in pairs:
            width = max(len(first.columns), len(second.columns))
            for group in (first, second):
                gap = ZERO * (width - len(group.columns))
                rows = {morph: row[:column] + gap + row[column:] for morph, row in group.rows.items()}
                tokens = [token for token in self._paradigms[key].tokens if token.text in rows]
                found = Column("", rows, column, tokens).sites(30)
                least = min(row[column] for row in rows.values())
                sites += [Site(least, site.left, site.right) for site in found]
        return complementary(sites, self._sounds)


class Processes:
    """The processes of some paradigms, the best attested first. At most `most` get a rule."""

    def __init__(self, paradigms: Sequence[tuple[Paradigm, list[Group]]], sounds: Sounds, most: int) -> None:
        self._sounds = sounds
        pooled: dict[tuple[Alternation, str, bool], Process] = {}
        for paradigm, groups in paradigms:
            for group in groups:
                for _, part in self._parts(paradigm, group):
                    whole = pooled.setdefault((part.segments, part.role, part.outer), part)
                    if whole is not part:
                        whole.columns += part.columns
        ranked = sorted(pooled.values(), key=lambda process: -process.size)
        self.found: list[Process] = []
        self._by_key: dict[tuple[Alternation, str, bool], Process] = {}
        grown: list[Process] = []
        self.omitted = 0
        for process in (*sorted(ranked[:most], key=lambda process: -len(process.segments)), *ranked[most:]):
            wider = self._wider(process)
            if wider:
                wider.columns += process.columns
                grown += [wider] * (wider not in grown)
            elif len(self.found) < most:
                process.fit(sounds)
                self.found.append(process)
            else:
                self.omitted += 1
                continue
            self._by_key[process.segments, process.role, process.outer] = wider or process
        for process in grown:
            process.fit(sounds)
        self.found.sort(key=lambda process: -process.size)

    def template(self, paradigm: Paradigm, group: Group) -> Template:
        """A group's processes, and every allomorph that its strong rules make from those heard."""
        free: list[set[str]] = [set() for _ in group.columns]
        at_work = []
        for column, part in self._parts(paradigm, group, invariant=True):
            process = self._by_key.get((part.segments, part.role, part.outer)) or self._wider(part)
            if process and process.rule:
                at_work.append((column, process))
                exposed = column == (0 if process.rule.side == "left" else len(free) - 1)
                if process.strong and (exposed or ZERO not in process.segments):
                    free[column] |= group.columns[column] if process.split else _chosen(process.rule)
        rows = dict(group.rows)
        patterns = dict.fromkeys(
            tuple(
                tuple(sorted(options)) if options and (x != ZERO or ZERO in options) else (x,)
                for x, options in zip(row, free, strict=True)
            )
            for row in group.rows.values()
        )
        for row in map("".join, islice((x for pattern in patterns for x in product(*pattern)), _MAX_TRIED)):
            morph = row.replace(ZERO, "")
            if morph and morph not in rows and len(rows) < _MAX_PREDICTED and _coherent(row, at_work):
                rows[morph] = row
        return Template(rows, tuple(group.rows), tuple(at_work))

    def _parts(
        self, paradigm: Paradigm, group: Group, invariant: bool = False
    ) -> Iterator[tuple[int, Process]]:
        """Each alternating column as a process. One with zero and several segments is split in two."""
        last, role, rows = len(group.columns) - 1, paradigm.role, group.rows
        tokens = [token for token in paradigm.tokens if token.text in rows]
        morphs = Counter([token.text for token in tokens])
        least = _STRAY * len(tokens) if role in ("prefix", "suffix") else 0

        def part(segments: Alternation, column: int, outer: bool) -> tuple[int, Process]:
            whole = len(segments) == len(group.columns[column])
            shown = tokens if whole else [token for token in tokens if rows[token.text][column] in segments]
            return column, Process(segments, role, outer, [Column(paradigm.label, rows, column, shown)])

        for column, segments in enumerate(group.columns):
            if len(segments) > 1:
                counts = {x: sum(n for m, n in morphs.items() if rows[m][column] == x) for x in segments}
                segments = frozenset(x for x, count in counts.items() if count and count >= least)
            far = last > 0 and column == {"prefix": 0, "suffix": last}.get(role)
            outer = far and not any(map(self._sounds.is_vowel, segments))
            if ZERO in segments and len(segments) > 2:
                yield part(segments, column, outer)
                segments -= {ZERO}
            if len(segments) > 1 or (invariant and segments - {ZERO}):
                yield part(segments, column, outer)

    def _wider(self, part: Process) -> Process | None:
        """The best attested strong process of which this one is an incomplete sighting."""
        lone = len(part.segments) == 1
        wider = [
            process
            for process in self.found
            if part.segments < process.segments
            and (process.role, process.outer) == (part.role, part.outer)
            and (ZERO in part.segments) == (ZERO in process.segments)
        ]
        for process in sorted(wider, key=lambda process: -process.size):
            rule = process.rule
            # A morph that never varies joins only harmony, or a process that several morphemes share.
            if rule and process.strong and (not lone or rule.transparent or len(process.morphemes) > 1):
                sites = presence(part.sites(60)) if process.split else part.sites(60)
                if sites and sum(map(rule.explains, sites)) >= (1 if lone else STRONG) * len(sites):
                    return process
        return None


def _chosen(rule: Rule) -> set[str]:
    return {*rule.triggers.values(), *([rule.elsewhere] if rule.elsewhere else [])}


def _coherent(row: str, at_work: Sequence[tuple[int, Process]]) -> bool:
    """Whether every strong rule whose trigger lies inside the morph is obeyed."""
    for column, process in at_work:
        site = site_at(row, column, "", "")
        if process.rule and process.strong and process.rule.trigger_within(site) and process.expected(site):
            return False
    return True
