"""The phonology of one body of evidence. Each part is worked out when it is first asked for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial

from wugd.learner.cut import label
from wugd.learner.inventory import Inventory
from wugd.learner.phonology.alternations import Group, Known, find_alternations, reduce
from wugd.learner.phonology.choice import Chooser
from wugd.learner.phonology.conditioning import Conditioning, class_marks
from wugd.learner.phonology.evidence import Evidence, Token, is_morphophoneme, stem_tokens
from wugd.learner.phonology.id3 import MAX_EXAMPLES, Tag
from wugd.learner.phonology.processes import Paradigm, Processes, Rescue, Template
from wugd.learner.phonology.sounds import ZERO, Sounds
from wugd.learner.phonology.stems import StemRules
from wugd.learner.sequences import spread
from wugd.learner.word import Cell

MAX_ALLOMORPHS = 24
_MAX_AFFIXES = 32
_MAX_TOKENS = 180
_MAX_STEMS = 100
_MAX_FORMS = 800
_MAX_STEM_TOKENS = 800
_MAX_WORDS_OF_LEXEME = 16
_MAX_AFFIX_PROCESSES = 12
_MAX_STEM_PROCESSES = 4
_RARE = 0.02


class Analysis:
    """A pure function of the evidence, which must not change while the analysis is in use."""

    def __init__(self, evidence: Evidence, inventory: Inventory) -> None:
        self.evidence, self.inventory = evidence, inventory
        self._paradigms: dict[Cell, Paradigm] = {}
        self._templates: dict[Cell, list[Template]] = {}
        self._conditionings: dict[Cell, Conditioning] = {}
        self._choosers: dict[Cell, Chooser] = {}
        self._marks: dict[str, dict[Tag, Cell]] = {}

    @cached_property
    def sounds(self) -> Sounds:
        counts, entries = self.evidence.segments, self.evidence.lexicon.entries
        forms = [entries[index].form for index in spread(range(len(self.evidence.cuts)), _MAX_FORMS)]
        return Sounds(self.inventory, sorted(counts, key=lambda code: (-counts[code], code)), forms)

    @cached_property
    def varying(self) -> list[Cell]:
        """The affixes that have several allomorphs, the commonest first."""
        return [morpheme for morpheme in self.evidence.affixes() if len(self.evidence.uses[morpheme]) > 1]

    def paradigm(self, morpheme: Cell) -> Paradigm:
        """A sample of an affix's tokens. Words that look the same from where it stands count once."""
        if morpheme not in self._paradigms:
            tokens = self.evidence.tokens(morpheme, _MAX_TOKENS)
            role = "prefix" if 2 * sum(token.prefixed for token in tokens) > len(tokens) else "suffix"
            if is_morphophoneme(morpheme):
                role = label(morpheme)
            elif role == "prefix":
                tokens = list({(t.text, t.right, t.left[:1], t.previous): t for t in tokens}.values())
            else:
                tokens = list({(t.text, t.left, t.right[:1], t.following): t for t in tokens}.values())
            self._paradigms[morpheme] = Paradigm(label(morpheme), role, tokens[: 2 * _MAX_TOKENS])
        return self._paradigms[morpheme]

    @cached_property
    def _extracted(self) -> tuple[Known, dict[Cell, list[Group]]]:
        """The alternations of the commonest affixes. Rare morphs, often miscut, have no say in them."""
        morphemes = [morpheme for morpheme in self.varying[:_MAX_AFFIXES] if not is_morphophoneme(morpheme)]
        paradigms = {}
        for number, morpheme in enumerate(morphemes):
            counts = self.evidence.allomorphs(morpheme)
            least = _RARE * sum(counts.values())
            paradigms[number] = [text for text, count in counts.items() if count >= least][:MAX_ALLOMORPHS]
        known = Known()
        rescue = Rescue([self.paradigm(morpheme) for morpheme in morphemes], known, self.sounds)
        groups = find_alternations(paradigms, known, rescue)
        return known, {morpheme: groups[number] for number, morpheme in enumerate(morphemes)}

    def groups(self, morpheme: Cell) -> list[Group]:
        """An affix's commonest allomorphs, in groups that are the same up to alternations."""
        morphs = list(self.evidence.allomorphs(morpheme))
        if is_morphophoneme(morpheme):
            rows = {morph: morph or ZERO for morph in morphs}
            return [Group(rows, (frozenset(rows.values()),))]
        known, extracted = self._extracted
        groups = extracted.get(morpheme, [])
        rest = [x for x in morphs[:MAX_ALLOMORPHS] if not any(x in group.rows for group in groups)]
        return reduce([*groups, *map(Group.of, rest)], known) if rest else groups

    @cached_property
    def processes(self) -> Processes:
        """The alternations of affixes."""
        extracted = self._extracted[1]
        morphemes = self.varying[:_MAX_AFFIXES]
        paradigms = [(self.paradigm(x), extracted.get(x) or self.groups(x)) for x in morphemes]
        return Processes(paradigms, self.sounds, _MAX_AFFIX_PROCESSES)

    def templates(self, morpheme: Cell) -> list[Template]:
        if morpheme not in self._templates:
            paradigm = self.paradigm(morpheme)
            self._templates[morpheme] = [self.processes.template(paradigm, g) for g in self.groups(morpheme)]
        return self._templates[morpheme]

    def predicted(self, morpheme: Cell) -> list[str]:
        """The allomorphs of an affix that the alternations call for and nobody has said yet."""
        heard = self.evidence.uses.get(morpheme, {})
        morphs = (morph for template in self.templates(morpheme) for morph in template.rows)
        return [morph for morph in dict.fromkeys(morphs) if morph not in heard]

    def conditioning(self, morpheme: Cell) -> Conditioning:
        if morpheme not in self._conditionings:
            counts = dict(list(self.evidence.allomorphs(morpheme).items())[:MAX_ALLOMORPHS])
            counts |= dict.fromkeys(self.predicted(morpheme), 0)
            paradigm, marks = self.paradigm(morpheme), partial(self.marks, morpheme)
            found = Conditioning(paradigm, counts, self.sounds, marks, self.templates(morpheme))
            self._conditionings[morpheme] = found
        return self._conditionings[morpheme]

    def chooser(self, morpheme: Cell) -> Chooser:
        if morpheme not in self._choosers:
            self._choosers[morpheme] = Chooser(self.conditioning(morpheme), self.templates(morpheme))
        return self._choosers[morpheme]

    def marks(self, morpheme: Cell, lexeme: str) -> list[Tag]:
        """The signs of a lexeme's class, other than what it takes for this morpheme."""
        if lexeme not in self._marks:
            words = self.evidence.words(lexeme, _MAX_WORDS_OF_LEXEME)
            self._marks[lexeme] = (
                class_marks((cut for _, cut in words), self.sounds) if len(words) > 1 else {}
            )
        return [tag for tag, features in self._marks[lexeme].items() if features != morpheme]

    @cached_property
    def stems(self) -> list[list[Token]]:
        """The stem tokens of a sample of the lexemes."""
        evidence, lexemes = self.evidence, self.evidence.paradigms
        each = min(len(evidence.cuts) / max(len(lexemes), 1), _MAX_WORDS_OF_LEXEME)
        sample = spread(lexemes, int(_MAX_STEM_TOKENS / max(each, 1)))
        found = (stem_tokens(evidence.words(lexeme, _MAX_WORDS_OF_LEXEME)) for lexeme in sample)
        return [tokens for tokens in found if tokens]

    def every_stem(self) -> list[Sequence[Token]]:
        """The stem tokens of each lexeme that has something to compare. Reads every word."""
        evidence = self.evidence
        found = (stem_tokens(evidence.words(lexeme, len(evidence.cuts))) for lexeme in evidence.paradigms)
        return [spread(tokens, MAX_EXAMPLES) for tokens in found if tokens]

    @cached_property
    def stem_rules(self) -> StemRules:
        return StemRules(self.stems, self.sounds)

    @cached_property
    def alternating_stems(self) -> list[Paradigm]:
        return [stem_paradigm(tokens) for tokens in self.stems if len({t.text for t in tokens}) > 1]

    @cached_property
    def stem_processes(self) -> Processes:
        """Stems draw on the affixes' alternations. They are too many and too noisy to lend theirs back."""
        stems = spread(self.alternating_stems, _MAX_STEMS)
        morphs = {number: list(allomorphs_in(stem.tokens)) for number, stem in enumerate(stems)}
        groups = find_alternations(morphs, Known(self._extracted[0].alternations))
        return Processes(list(zip(stems, groups.values(), strict=True)), self.sounds, _MAX_STEM_PROCESSES)


def stem_paradigm(tokens: Sequence[Token]) -> Paradigm:
    return Paradigm(tokens[0].entry.lexeme, "stem", tokens)


def allomorphs_in(tokens: Sequence[Token]) -> dict[str, int]:
    """How many tokens have each allomorph, the commonest first."""
    return dict(Counter(token.text for token in tokens).most_common(MAX_ALLOMORPHS))
