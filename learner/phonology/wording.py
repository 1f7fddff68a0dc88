"""An alternation in a linguist's words."""

from __future__ import annotations

from functools import lru_cache

from wugd.learner.phonology.contexts import Rule, agreeing
from wugd.learner.phonology.processes import SOME, Process
from wugd.learner.phonology.sounds import ZERO, Sounds

_PLURALS = {"prefix": "prefixes", "stem": "stems", "suffix": "suffixes"}


def alternant_text(process: Process, alternant: str, sounds: Sounds) -> str:
    if alternant == SOME:
        return "/".join(sorted(map(sounds.text, process.segments - {ZERO})))
    return sounds.text(alternant)


def shared_features(rule: Rule, sounds: Sounds) -> list[str]:
    return [sounds.features[feature] for feature in agreeing(rule, sounds)]


def transparent_text(rule: Rule, sounds: Sounds) -> str:
    for name, whole in (("consonants", sounds.consonants), ("vowels", sounds.vowels)):
        if whole and whole <= rule.transparent:
            rest = rule.transparent - whole
            return name + (f" and {' '.join(sounds.listed(rest))}" if rest else "")
    return " ".join(sounds.listed(rule.transparent))


def process_name(process: Process, sounds: Sounds) -> str:
    alternants = [ZERO, SOME] if process.split else sorted(process.segments, key=sounds.spell)
    segments = " ~ ".join(alternant_text(process, alternant, sounds) for alternant in alternants)
    where = _PLURALS.get(process.role, process.role)
    return f"{segments} {'at the outer edge of' if process.outer else 'in'} {where}"


@lru_cache(maxsize=64)
def process_text(process: Process, sounds: Sounds) -> str:
    """For example `d ~ t in suffixes: voi assimilation, local, from the left`."""
    rule, name = process.rule, process_name(process, sounds)
    if rule is None:
        return f"{name}: no viable rule"
    features = " and ".join(shared_features(rule, sounds))
    kind = [f"{features} {'harmony' if rule.transparent else 'assimilation'}"] if features else []
    reach = f"nonlocal with {transparent_text(rule, sounds)} transparent" if rule.transparent else "local"
    return f"{name}: {', '.join([*kind, reach, f'from the {rule.side}'])}"


def rule_texts(process: Process, sounds: Sounds) -> list[str]:
    """One line for each alternant, as in (11) of Ermolaeva 2018."""
    rule = process.rule
    if rule is None:
        return []
    gap = " … " if rule.transparent else " "
    lines = []
    for alternant in rule.alternants:
        if triggers := rule.triggers_of(alternant):
            context = sounds.describe(triggers)
            environment = f"{context}{gap}__" if rule.side == "left" else f"__{gap}{context}"
            lines.append(f"{alternant_text(process, alternant, sounds)} / {environment}")
    if rule.elsewhere:
        lines.append(f"{alternant_text(process, rule.elsewhere, sounds)} / elsewhere")
    return lines
