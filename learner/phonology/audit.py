"""What deserves a second look: mislabelled glosses (Ermolaeva 2018, section 3.4) and exceptions to rules."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice

from wugd.learner.answers import Finding
from wugd.learner.cut import label
from wugd.learner.lexicon import Entry
from wugd.learner.phonology.analysis import Analysis, allomorphs_in
from wugd.learner.phonology.conditioning import features_of
from wugd.learner.phonology.evidence import Token, is_morphophoneme
from wugd.learner.phonology.processes import STRONG, site_at
from wugd.learner.phonology.sounds import Sounds
from wugd.learner.phonology.wording import alternant_text, process_text
from wugd.learner.word import Cell

_WELL_ATTESTED = 10
"""How many examples a rule needs before a word can be said to break it."""
_MAX_FEATURES = 4
_MAX_SHOWN = 3
_MAX_FAMILIES = 6


def audit(analysis: Analysis) -> list[Finding]:
    """Unrelated affixes under one gloss, then exceptions, then unrelated stems. Reads every word."""
    evidence, everything = analysis.evidence, len(analysis.evidence.cuts)
    affixes = {morpheme: evidence.tokens(morpheme, everything) for morpheme in analysis.varying}
    stems = analysis.every_stem()
    glosses = [_gloss(analysis, x, tokens) for x, tokens in affixes.items() if not is_morphophoneme(x)]
    return [
        *(finding for finding in glosses if finding),
        *(finding for x, tokens in affixes.items() for finding in _affix_exceptions(analysis, x, tokens)),
        *_stem_exceptions(analysis, stems),
        *(finding for tokens in stems if (finding := _lexeme(analysis, tokens))),
    ]


def _families(groups: Iterable[Sequence[str]], sounds: Sounds) -> list[list[str]]:
    """Groups joined whenever two of their morphs share half of the shorter one, or are short and alike."""

    def alike(one: str, other: str) -> bool:
        features = sounds.difference(one, other)
        return sounds.is_vowel(one) == sounds.is_vowel(other) and len(features or ()) <= _MAX_FEATURES

    def related(one: str, other: str) -> bool:
        if len(one) == len(other) <= 2 and all(map(alike, one, other)):
            return True
        letters = [unicodedata.normalize("NFD", sounds.text(morph)) for morph in (one, other)]
        shared = sum(
            block.size for block in SequenceMatcher(None, letters[0], letters[1]).get_matching_blocks()
        )
        return 2 * shared >= min(map(len, letters))

    families: list[list[str]] = []
    for group in groups:
        kin = [x for x in families if any(related(one, other) for one in x for other in group)]
        if kin:
            families = [x for x in families if x not in kin[1:]]
            kin[0] += [*(morph for family in kin[1:] for morph in family), *group]
        else:
            families.append(list(group))
    return families


def _gloss(analysis: Analysis, morpheme: Cell, tokens: Sequence[Token]) -> Finding | None:
    """Unrelated morphs that the sounds do not plainly keep apart, or that another gloss has too."""
    sounds = analysis.sounds
    families = _families((list(group.rows) for group in analysis.groups(morpheme)), sounds)
    if len(families) < 2:
        return None
    conditioning = analysis.conditioning(morpheme)
    chosen = {
        conditioning.allomorphs[x.outcome] for x in conditioning.tree.clauses if x.hits >= _WELL_ATTESTED
    }
    if conditioning.kinds == ["phonological"] and all(chosen.intersection(family) for family in families):
        return None
    notes = [_elsewhere(analysis, morpheme, family) for family in families[:_MAX_FAMILIES]]
    return _unrelated(analysis, label(morpheme), families, tokens, "".join(notes))


def _elsewhere(analysis: Analysis, morpheme: Cell, family: Sequence[str]) -> str:
    """A note that these morphs are what some other gloss usually stands for."""
    evidence = analysis.evidence
    for other in evidence.affixes():
        shared = [morph for morph in family if morph in evidence.uses[other] and len(morph) > 1]
        usual = 2 * sum(len(evidence.uses[other][morph]) for morph in shared) >= evidence.count(other)
        if other != morpheme and usual:
            return f"; {analysis.sounds.text(shared[0])} is also {label(other)}"
    return ""


def _lexeme(analysis: Analysis, tokens: Sequence[Token]) -> Finding | None:
    families = _families(([morph] for morph in allomorphs_in(tokens)), analysis.sounds)
    return _unrelated(analysis, tokens[0].entry.lexeme, families, tokens) if len(families) > 1 else None


def _unrelated(
    analysis: Analysis, subject: str, families: list[list[str]], tokens: Sequence[Token], note: str = ""
) -> Finding:
    shown = families[:_MAX_FAMILIES]
    morphs = " | ".join(" ~ ".join(map(analysis.sounds.text, family)) for family in shown)
    more = f" | and {len(families) - len(shown)} more" if len(families) > len(shown) else ""
    examples = tuple(
        _cite(analysis, token.entry)
        for family in shown
        for token in islice((token for token in tokens if token.text in family), _MAX_SHOWN)
    )
    return Finding("gloss", subject, f"{subject} covers unrelated morphs: {morphs}{more}{note}", examples)


def _affix_exceptions(analysis: Analysis, morpheme: Cell, tokens: Sequence[Token]) -> Iterator[Finding]:
    """Words that break a strong alternation, or else a strong rule of the morpheme's own."""
    sounds, conditioning = analysis.sounds, analysis.conditioning(morpheme)
    templates = {morph: x for x in analysis.templates(morpheme) for morph in x.heard}
    broken: dict[str, list[str]] = {}
    for token in tokens:
        template, faults = templates.get(token.text), []
        for column, process in template.processes if template else ():
            row, rule = templates[token.text].rows[token.text], process.rule
            expected = process.expected(site_at(row, column, token.left, token.right))
            if expected and rule and _strong(rule.explained, rule.examples):
                found = f"{sounds.text(row[column])} for {alternant_text(process, expected, sounds)}"
                faults.append((process_text(process, sounds), found))
        marks = (*features_of(token.entry.cell), *analysis.marks(morpheme, token.entry.lexeme))
        clause = conditioning.tree.clause(conditioning.case_of(token, marks))
        usual = conditioning.allomorphs[clause.outcome]
        foreseen = template is not None and usual in template.rows and bool(template.processes)
        if usual != token.text and not foreseen and _strong(clause.hits, clause.scope):
            faults.append((conditioning.text(clause), f"{sounds.text(token.text)} for {sounds.text(usual)}"))
        for text, found in faults:
            broken.setdefault(text, []).append(f"{_cite(analysis, token.entry)}: {found}")
    for text, examples in broken.items():
        yield _exception(label(morpheme), text, examples)


def _stem_exceptions(analysis: Analysis, stems: Sequence[Sequence[Token]]) -> Iterator[Finding]:
    rules = analysis.stem_rules
    examples = [example for tokens in stems for example in rules.examples(rules.basic(tokens), tokens)]
    for rule in rules.rules:
        broken: dict[str, list[str]] = {}
        strong = [clause for clause in rule.clauses if _strong(clause.hits, clause.scope)]
        for example in examples if strong else ():
            span, token = rule.apply(example.basic), example.token
            if span and not rule.done(example, *span):
                clause = rule.clause(example.basic, span, token)
                if clause in strong:
                    broken.setdefault(rule.text(clause), []).append(_cite(analysis, token.entry))
        for text, words in broken.items():
            yield _exception("stem", text, words)


def _strong(hits: int, scope: int) -> bool:
    return hits >= _WELL_ATTESTED and hits >= STRONG * scope


def _exception(subject: str, rule: str, examples: Sequence[str]) -> Finding:
    words = "1 word breaks" if len(examples) == 1 else f"{len(examples)} words break"
    return Finding("exception", subject, f"{subject}: {words} the rule {rule}", tuple(examples))


def _cite(analysis: Analysis, entry: Entry) -> str:
    """A word as it is cut, with its meaning and where it came from."""
    morphs = "-".join(
        analysis.inventory.text(text) for text, _ in analysis.evidence.cuts[entry.index] if text
    )
    origin = f" ({entry.origin})" if entry.origin else ""
    return f"{morphs} [{', '.join([entry.lexeme, *entry.cell])}]{origin}"
