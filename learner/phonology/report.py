"""The phonology's sections of a snapshot, and the data behind Ermolaeva's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wugd.learner.cut import label
from wugd.learner.phonology.analysis import Analysis, allomorphs_in, stem_paradigm
from wugd.learner.phonology.conditioning import Conditioning
from wugd.learner.phonology.contexts import SIDES, Bigrams, Counts, generalize, mutual_information, pmi
from wugd.learner.phonology.morphophonemes import Transcriber
from wugd.learner.phonology.notation import Notation
from wugd.learner.phonology.processes import Paradigm, Process
from wugd.learner.phonology.sounds import Sounds
from wugd.learner.phonology.stems import FEW_STEMS, StemRule
from wugd.learner.phonology.twolevel import discover
from wugd.learner.phonology.wording import alternant_text, process_text, rule_texts, shared_features
from wugd.learner.sequences import spread
from wugd.learner.word import Cell

_MAX_AFFIXES = 16
_MAX_STEMS = 8
_MAX_STEM_RULES = 6
_MAX_LISTED = 8
_MAX_EXAMPLES = 120
_MAX_MORPHOPHONEMES = 6
_MAX_CONTEXTS = 4


def report(analysis: Analysis) -> dict[str, Any]:
    sounds, evidence, rules = analysis.sounds, analysis.evidence, analysis.stem_rules.rules
    varying, stems = analysis.varying, analysis.alternating_stems
    rare = [morpheme for morpheme in evidence.affixes() if len(evidence.uses[morpheme]) == 1][-_MAX_AFFIXES:]
    two_level, unlisted = _two_level(analysis)
    alternations = _listed(analysis)
    found = (analysis.processes, analysis.stem_processes)
    return {
        "phonology": {
            "types": len(evidence.cuts),
            "vowels": sounds.listed(sounds.vowels),
            "induced": sounds.guessed,
            "classes": [sounds.listed(members) for members in dict.fromkeys(sounds.induced)],
        },
        "alternations": [_alternation(process, sounds) for process in alternations],
        "conditioning": _conditionings(analysis, varying[:_MAX_AFFIXES], stems[:_MAX_STEMS]),
        "stem_rules": _stem_rules(rules[:_MAX_STEM_RULES]),
        "predicted": _predicted(analysis, [*varying[: 2 * _MAX_AFFIXES], *rare]),
        "two_level": two_level,
        "omitted": {
            "alternations": sum(len(x.found) + x.omitted for x in found) - len(alternations),
            "conditioning": len(varying[_MAX_AFFIXES:]) + len(stems[_MAX_STEMS:]),
            "stem_rules": len(rules[_MAX_STEM_RULES:]),
            "morphophonemes": unlisted,
        },
    }


def whole_report(analysis: Analysis) -> dict[str, list[dict[str, Any]]]:
    """The same sections but the two-level rules, for every affix and stem. Reads every word."""
    paradigms = [stem_paradigm(x) for x in analysis.every_stem() if len(allomorphs_in(x)) > 1]
    processes = [*analysis.processes.found, *analysis.stem_processes.found]
    return {
        "alternations": [_alternation(process, analysis.sounds) for process in processes],
        "conditioning": _conditionings(analysis, analysis.varying, paradigms),
        "stem_rules": _stem_rules(analysis.stem_rules.rules),
        "predicted": _predicted(analysis, analysis.evidence.affixes()),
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
        "features": shared_features(rule, sounds) if rule else [],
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


def _stem_rules(rules: Sequence[StemRule]) -> list[dict[str, Any]]:
    return [
        {"text": rule.text(clause), "scope": clause.scope, "hits": clause.hits}
        for rule in rules
        for clause in rule.clauses
    ]


def _predicted(analysis: Analysis, affixes: Sequence[Cell]) -> list[dict[str, Any]]:
    sounds = analysis.sounds
    return [
        {
            "text": f"{label(morpheme)} should also be {', '.join(sorted(map(sounds.text, morphs)))}",
            "morpheme": label(morpheme),
            "allomorphs": sounds.listed(morphs),
        }
        for morpheme in affixes
        if (morphs := analysis.predicted(morpheme))
    ]


def _conditionings(
    analysis: Analysis, affixes: Sequence[Cell], stems: Sequence[Paradigm]
) -> list[dict[str, Any]]:
    sounds, items = analysis.sounds, []
    for morpheme in affixes:
        groups = [sounds.listed(template.heard) for template in analysis.templates(morpheme)]
        items.append(_conditioning(analysis.conditioning(morpheme), sounds) | {"groups": groups})
    for stem in stems:
        basic = sounds.spell(analysis.stem_rules.basic(stem.tokens))
        items.append(
            _conditioning(Conditioning(stem, allomorphs_in(stem.tokens), sounds), sounds) | {"basic": basic}
        )
    return items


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
