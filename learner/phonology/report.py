"""The phonology's sections of a snapshot, and the data behind Ermolaeva's figures."""

from __future__ import annotations

from typing import Any

from wugd.learner.cut import label
from wugd.learner.phonology.analysis import Analysis, allomorphs_in
from wugd.learner.phonology.conditioning import Conditioning
from wugd.learner.phonology.contexts import SIDES, Bigrams, Counts, generalize, mutual_information, pmi
from wugd.learner.phonology.evidence import spread
from wugd.learner.phonology.morphophonemes import Transcriber
from wugd.learner.phonology.notation import Notation
from wugd.learner.phonology.processes import Process
from wugd.learner.phonology.sounds import Sounds
from wugd.learner.phonology.stems import FEW_STEMS
from wugd.learner.phonology.twolevel import discover
from wugd.learner.phonology.wording import agreeing, alternant_text, process_text, rule_texts
from wugd.learner.word import Cell

_MAX_AFFIXES = 16
_MAX_STEMS = 8
_MAX_STEM_RULES = 6
_MAX_LISTED = 8
_MAX_EXAMPLES = 120
_MAX_MORPHOPHONEMES = 6
_MAX_CONTEXTS = 4


def report(analysis: Analysis) -> dict[str, Any]:
    sounds, evidence, rules = analysis.sounds, analysis.evidence, analysis.stem_rules
    varying, stems = analysis.varying, analysis.alternating_stems
    affixes = evidence.affixes()
    lone = [morpheme for morpheme in affixes if len(evidence.uses[morpheme]) == 1]
    conditioning = [_affix(analysis, morpheme) for morpheme in varying[:_MAX_AFFIXES]]
    for paradigm in stems[:_MAX_STEMS]:
        item = _conditioning(Conditioning(paradigm, allomorphs_in(paradigm.tokens), sounds), sounds)
        conditioning.append(item | {"basic": sounds.spell(rules.basic(paradigm.tokens))})
    stem_rules = [
        {"text": rule.text(clause), "scope": clause.scope, "hits": clause.hits}
        for rule in rules.rules[:_MAX_STEM_RULES]
        for clause in rule.clauses[:_MAX_LISTED]
    ]
    predicted = [
        {
            "text": f"{label(morpheme)} should also be {', '.join(sorted(map(sounds.text, morphs)))}",
            "morpheme": label(morpheme),
            "allomorphs": sounds.listed(morphs),
        }
        for morpheme in (*varying[: 2 * _MAX_AFFIXES], *lone[-_MAX_AFFIXES:])
        if (morphs := analysis.predicted(morpheme)[: 2 * _MAX_LISTED])
    ]
    two_level, unlisted = _two_level(analysis)
    return {
        "phonology": {
            "types": len(evidence.cuts),
            "vowels": sounds.listed(sounds.vowels),
            "induced": sounds.guessed,
            "classes": [sounds.listed(members) for members in dict.fromkeys(sounds.induced)],
        },
        "alternations": [_alternation(process, sounds) for process in _listed(analysis)],
        "conditioning": conditioning,
        "stem_rules": stem_rules,
        "predicted": predicted,
        "two_level": two_level,
        "omitted": {
            "alternations": analysis.processes.omitted + analysis.stem_processes.omitted,
            "conditioning": len(varying[_MAX_AFFIXES:]) + len(stems[_MAX_STEMS:]),
            "stem_rules": len(rules.rules[_MAX_STEM_RULES:]),
            "morphophonemes": unlisted,
        },
    }


def plots(analysis: Analysis) -> list[dict[str, Any]]:
    """For each alternation of the snapshot: PMI heat maps (figures 3 to 5) and the sweep (6 and 7)."""
    return [_plot(process, analysis.sounds) for process in _listed(analysis)]


def _listed(analysis: Analysis) -> list[Process]:
    """Among many stems, an alternation that only one of them shows is more likely a wrong cut."""
    least = 1 if len(analysis.stems) < FEW_STEMS else 2
    return [
        *analysis.processes.found,
        *(x for x in analysis.stem_processes.found if len(x.morphemes) >= least),
    ]


def _alternation(process: Process, sounds: Sounds) -> dict[str, Any]:
    rule = process.rule
    item: dict[str, Any] = {
        "text": process_text(process, sounds),
        "segments": sounds.listed(process.segments),
        "position": process.role,
        "morphemes": process.morphemes[:_MAX_LISTED],
        "side": rule and rule.side,
        "local": rule and not rule.transparent,
        "features": agreeing(rule, sounds) if rule else [],
        "transparent": sounds.listed(rule.transparent) if rule else [],
        "triggers": {},
        "elsewhere": None,
        "rules": rule_texts(process, sounds),
        "mi": round(rule.mutual_information, 4) if rule else 0.0,
        "explained": round(rule.share, 4) if rule else 0.0,
        "examples": rule.examples if rule else process.size,
    }
    if rule:
        for alternant in rule.alternants:
            if triggers := rule.triggers_of(alternant):
                item["triggers"][alternant_text(process, alternant, sounds)] = sounds.listed(triggers)
        item["elsewhere"] = rule.elsewhere and alternant_text(process, rule.elsewhere, sounds)
    return item


def _affix(analysis: Analysis, morpheme: Cell) -> dict[str, Any]:
    groups = [analysis.sounds.listed(template.heard) for template in analysis.templates(morpheme)]
    return _conditioning(analysis.conditioning(morpheme), analysis.sounds) | {"groups": groups}


def _conditioning(conditioning: Conditioning, sounds: Sounds) -> dict[str, Any]:
    clauses = conditioning.tree.clauses
    rules: list[dict[str, Any]] = [
        {
            "text": conditioning.text(clause),
            "allomorph": sounds.spell(conditioning.allomorphs[clause.outcome]),
            "priority": len(clauses) - place,
            "scope": clause.scope,
            "hits": clause.hits,
        }
        for place, clause in enumerate(clauses)
    ]
    if len(conditioning.exceptions) < conditioning.tree.errors:
        rules[-1]["text"] = f"{rules[-1]['text']}, but alternations come first"
    kind = " and ".join(conditioning.kinds)
    lexical: dict[str, dict[str, None]] = {}
    for token in conditioning.exceptions:
        lexical.setdefault(sounds.spell(token.text), {})[token.entry.lexeme] = None
    return {
        "text": f"{conditioning.label}: {kind} conditioning",
        "morpheme": conditioning.label,
        "kind": kind,
        "rules": rules,
        "lexical": {
            morph: list(lexemes)[:_MAX_LISTED] for morph, lexemes in list(lexical.items())[:_MAX_LISTED]
        },
    }


def _two_level(analysis: Analysis) -> tuple[list[dict[str, Any]], int]:
    """The rules of the commonest morphophonemes in a sample of the words, and how many others it has."""
    sounds, transcriber = analysis.sounds, Transcriber(analysis)
    examples = transcriber.examples(spread(range(len(analysis.evidence.cuts)), _MAX_EXAMPLES))
    notation = Notation(examples, sounds, sounds.text)
    items = []
    for rule in discover(examples, sounds, transcriber.processes, most=_MAX_MORPHOPHONEMES):
        centre, contexts = notation.pair(rule.centre), notation.contexts(rule)
        shown = [*contexts[:_MAX_CONTEXTS], *["…"] * (len(contexts) > _MAX_CONTEXTS)]
        text = f"{centre} {rule.operator} {' , '.join(shown)} ;"
        sets = {name: members for name, members in notation.sets.items() if f"{name}*" in text}
        items.append({"text": text, "pair": centre, "contexts": len(contexts), "sets": sets})
    names = {pair.name for example in examples for pair in example if pair.name}
    return items, max(len(names) - _MAX_MORPHOPHONEMES, 0)


def _plot(process: Process, sounds: Sounds) -> dict[str, Any]:
    maps, sweeps, rule, sites = {}, {}, process.rule, process.sites()
    for side in SIDES:
        bigrams = Bigrams(sites, side)
        maps[f"local {side}"] = _heat_map(bigrams, bigrams.local(), sounds)
        maps[f"nonlocal {side}"] = _heat_map(bigrams, bigrams.nonlocal_(), sounds)
        if rule and rule.side == side:
            maps["final"] = _heat_map(bigrams, bigrams.through(rule.transparent), sounds)
        ranking = bigrams.ranking()
        varied = len(bigrams.alternants) > 1
        sweeps[side] = [
            {
                "segment": sounds.text(ranking[step - 1]) if step else "",
                "mi": round(mutual_information(counts), 4),
                "explained": round(int(counts.max(axis=1).sum()) / len(sites), 4),
                "viable": varied
                and generalize(bigrams, counts, frozenset(ranking[:step]), sounds) is not None,
            }
            for step, counts in enumerate(bigrams.sweep(ranking))
        ]
    return {
        "text": process_text(process, sounds),
        "segments": sounds.listed(process.segments),
        "alternants": [alternant_text(process, alternant, sounds) for alternant in bigrams.alternants],
        "side": rule and rule.side,
        "pmi": maps,
        "sweep": sweeps,
    }


def _heat_map(bigrams: Bigrams, counts: Counts, sounds: Sounds) -> dict[str, list[float | None]]:
    rows = zip(bigrams.segments, counts.tolist(), pmi(counts).tolist(), strict=True)
    return {
        sounds.text(segment): [round(x, 3) if count else None for count, x in zip(row, values, strict=True)]
        for segment, row, values in rows
        if any(row)
    }
