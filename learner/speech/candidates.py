"""Candidate forms from every source, each with its evidence and its derivation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from wugd.learner.generalization import Generalizer
from wugd.learner.generalization.generalizer import Candidate as Derived
from wugd.learner.lexicon import Entry
from wugd.learner.phonology import Phonology
from wugd.learner.speech import derivation
from wugd.learner.speech.alignment import frame
from wugd.learner.speech.evidence import PLENTY, Judge, Route
from wugd.learner.speech.experience import SPARSE, Experience
from wugd.learner.speech.mapping import Mapping
from wugd.learner.speech.proportion import solve, splices
from wugd.learner.speech.sites import Forecast
from wugd.learner.speech.sounds import Memo
from wugd.learner.word import Cell

MAX_CANDIDATES = 14
MAX_WHEN_SURE = 5
MAX_KNOWN = 32
"""Heard forms of the lexeme that are looked at."""
MAX_ROUTES = 5
"""Heard cells of the lexeme that are used as sources; two when it has a base or cells are many."""
LEAST_CONFIDENCE = 0.4
"""Weaker rules of minimal generalization are not looked for."""
FEW_WORDS = 300
"""Until there are more, forms that differ only in fitting are a doubt for the phonology to settle."""
MAX_FOR_SITES = 60
"""A cell with more words has shown nearly every whole change."""

_SUPPORTS = (
    *("base", "base, fitted", "base, loosely", "cell", "cell, fitted", "cell, loosely", "rule"),
    *("proportion", "proportion, fitted", "sites", "sites, fitted", "morphs", "morphs, fitted"),
)
_LOGGED = {key: f"log {key}" for key in _SUPPORTS}

Reason = Callable[[], Iterable[str]]


@dataclass(slots=True)
class Candidate:
    """A coded form. Its reasons are put into words only if it is shown."""

    form: str
    support: dict[str, float] = field(default_factory=dict)
    evidence: dict[str, float] = field(default_factory=dict)
    reasons: dict[str, tuple[float, Reason]] = field(default_factory=dict)

    @property
    def is_stopgap(self) -> bool:
        """Whether it is only a near cell's form, or a splice of two: worth saying for want of better."""
        return bool(self.support) and self.support.keys() <= {"neighbour", "splice"}

    def why(self, *notes: str) -> tuple[str, ...]:
        """The best reason from each source, the strongest source first."""
        ranked = sorted(self.reasons.values(), key=lambda item: -item[0])
        return tuple(dict.fromkeys(line for _, reason in ranked for line in reason())) + notes


class Question:
    """One request for a form. `known` is what was heard of the lexeme; `hidden` words give no support.

    The quick sources always answer. The slow ones join in when those leave a doubt, and `situation`
    says which did, since the evidence is weighed accordingly.
    """

    def __init__(
        self,
        stages: tuple[Experience, Generalizer, Phonology],
        start: str,
        cell: Cell,
        known: Sequence[Entry],
        hidden: Sequence[Entry],
        *,
        based: bool,
    ) -> None:
        self._experience, self._generalizer, self._phonology = stages
        self._start, self._cell, self._hidden, self._based = start, cell, hidden, based
        self._known = known[:MAX_KNOWN]
        self._text = self._experience.inventory.text
        self._own = len(self._experience.cells.entries.get(cell, ())) - len(hidden)
        self.unheard = self._experience.cells.unheard(cell)
        """The features asked for that no word has had."""
        self._found: dict[str, Candidate] = {}
        self._forecasts: list[tuple[Forecast, float]] = []
        self._forms = Memo(self._imagine)
        self._mapping = self._experience.mapping(cell, start) if self._own else None
        self._routes: list[Route] = []

        self._from_base()
        if not (self._experience.cells.are_many and self._is_plain()):
            self._from_heard_cells()
        if self._is_sure():
            self.situation = "sure"
            if not self._experience.cells.are_many:
                for form, candidate in self._found.items():
                    candidate.reasons["rule"] = 0, partial(self._explain_rule, form)
        else:
            heard = "plenty" if self._own >= PLENTY else "sparse" if self._own else "unheard"
            baseless = "many cells" if self._experience.cells.are_many else "few cells"
            self.situation = heard if based else f"baseless, {baseless}"
            self._from_rules()
            self._from_sites()
            self._from_morphs()
            if self._own < PLENTY:
                self._from_proportions()
        self.candidates = self._judged()

    def _offer(self, form: str, source: str, support: float, reason: Reason) -> Candidate:
        candidate = self._found.get(form) or self._found.setdefault(form, Candidate(form))
        candidate.support[source] = candidate.support.get(source, 0) + support
        if support > candidate.reasons.get(source, (0,))[0]:
            candidate.reasons[source] = support, reason
        return candidate

    def _follow(self, mapping: Mapping, name: str, weight: float, heard: Entry | None = None) -> None:
        source = heard.form if heard else self._start
        for form, support in mapping.propose(source, self._experience.traits[source], self._hidden).items():
            reason = partial(derivation.by_change, self._text, support, self._cell, heard, mapping)
            evidence = self._offer(form, name, weight * max(support.exact, 1e-4), reason).evidence
            if support.loose > 0:
                self._offer(form, f"{name}, loosely", weight * support.loose, reason)
            evidence[f"{name}: nearest"] = max(evidence.get(f"{name}: nearest", 0), support.nearest)
            if heard:
                evidence["cell: hits"] = max(evidence.get("cell: hits", 0), math.log1p(support.hits))

    def _from_base(self) -> None:
        if self._mapping:
            self._follow(self._mapping, "base", 1.0)

    def _choose_routes(self) -> list[Route]:
        """The heard forms whose cells share most lexemes with the target, weighed by reliability."""
        experience = self._experience
        shared = {entry: len(experience.sharing(self._cell, entry.cell)) for entry in self._known}
        most = 2 if self._based or experience.cells.are_many else MAX_ROUTES
        least = (2 if self._based else 1) + bool(self._hidden)
        best = sorted((x for x in shared if shared[x] >= least), key=lambda x: -shared[x])
        found = [(x, experience.routes[x.cell, self._cell]) for x in best[:most]]
        weights = [(entry, route, route.reliability**2) for entry, route in found if route]
        total = sum(weight for _, _, weight in weights) + 0.1
        return [Route(entry, route, weight / total) for entry, route, weight in weights]

    def _from_heard_cells(self) -> None:
        self._routes = self._choose_routes()
        for entry, route, weight in self._routes:
            self._follow(route, "cell", weight, entry)

    @cached_property
    def _rules(self) -> dict[str, Derived]:
        """Minimal generalization, from the base or else from the heard cell that predicts best."""
        if self._based and self._own:
            found = self._generalizer.candidates(self._start, self._cell, None, LEAST_CONFIDENCE)
        elif self._routes:
            entry = max(self._routes, key=lambda route: route[2])[0]
            found = self._generalizer.candidates(entry.form, self._cell, entry.cell, LEAST_CONFIDENCE)
        else:
            return {}
        return {x.form: x for x in found if x.hits > sum(entry.form == x.form for entry in self._hidden)}

    def _explain_rule(self, form: str) -> tuple[str, ...]:
        return self._generalizer.explain(self._rules[form]) if form in self._rules else ()

    def _from_rules(self) -> None:
        for form, rule in self._rules.items():
            self._offer(form, "rule", rule.score, partial(self._explain_rule, form))

    def _is_plain(self) -> bool:
        """Whether the base alone leaves no doubt, and the heard forms all have the stem that it keeps."""
        if not self._known or not self._is_sure():
            return False
        best = max(self._found, key=lambda form: self._found[form].support["base"])
        found = frame(self._start, best)
        stem = self._start.removesuffix(found.lost) if found else best
        return all(stem[:-1] in entry.form for entry in self._known)

    def _is_sure(self) -> bool:
        if self._own < 3 or not self._found:
            return False
        share = sum(weight for _, _, weight in self._routes)
        base = 1 - share / 2 if self._based else 1 - share
        fitted: dict[str, float] = {}
        for form, candidate in self._found.items():
            support = candidate.support.get("base", 0) * base
            support += candidate.support.get("cell", 0) * (0.5 if self._based else 1)
            if support > 0.02:
                if len(self._experience.lexicon.entries) > FEW_WORDS:
                    form = self._experience.habits.fit[self._start, form][0]
                fitted[form] = fitted.get(form, 0) + support
        best, second, *_ = [*sorted(fitted.values(), reverse=True), 0, 0]
        if self._own >= SPARSE and self._experience.cells.are_many:
            return best > 0.45 and second < best / 2.5
        if self._own >= PLENTY and (self._based or self._experience.cells.are_many):
            return best > 0.55 and second < best / 3.5
        return best >= 0.8 and second < 0.2

    def _from_sites(self) -> None:
        sources = [(entry.form, route, weight) for entry, route, weight in self._routes]
        if self._mapping and self._based:
            sources = [(self._start, self._mapping, 1.0)] if PLENTY <= self._own < MAX_FOR_SITES else []
        for source, mapping, weight in sources:
            forecast = self._experience.sites[mapping].forecast(source, self._hidden)
            self._forecasts.append((forecast, weight))
            for form, share in forecast.forms():
                reason = partial(derivation.by_sites, self._text, source, form, self._experience.aligner)
                self._offer(form, "sites", weight * share, reason)

    def _from_morphs(self) -> None:
        if self._hidden:  # The morphs of a hidden word are among those that would be composed.
            return
        lexeme = self._known[0].lexeme if self._known else None
        stem = "" if lexeme and not self._based else self._start
        order = self._experience.morphology.order(self._cell)
        for made in self._phonology.realise(stem, order, lexeme, self._cell)[:MAX_WHEN_SURE]:
            if made.form:
                reason = partial(derivation.by_morphs, self._text, made.morphs, made.why)
                self._offer(made.form, "morphs", made.probability, reason)

    def _imagine(self, cell: Cell) -> tuple[str, float] | None:
        """The lexeme's form in a heard cell, and how sure it is."""
        for entry in self._known:
            if entry.cell == cell:
                return entry.form, 1.0
        return self._experience.imagine(self._start, cell, self._hidden)

    def _from_proportions(self) -> None:
        experience, forms = self._experience, self._forms
        votes = []
        for proportion in experience.proportions[self._cell]:
            if (a := forms[proportion.a]) and (b := forms[proportion.b]) and (c := forms[proportion.c]):
                weight = proportion.weight * math.sqrt((a[1] + 0.1) * (b[1] + 0.1) * (c[1] + 0.1))
                reason = partial(derivation.by_proportion, self._text, proportion[:3], (a[0], b[0], c[0]))
                votes += [
                    (x, weight * clean, reason) for x, clean in solve(a[0], b[0], c[0], experience.aligner)
                ]
        total = sum(weight for _, weight, _ in votes) + 0.01
        for form, weight, reason in votes:
            self._offer(form, "proportion", weight / total, reason)
        for other, distance in experience.nearest[self._cell][:4]:
            if found := forms[other]:
                self._offer(
                    found[0],
                    "neighbour",
                    found[1] / max(distance, 1),
                    partial(derivation.by_neighbour, other),
                )
        if not self._own:
            self._from_splices()

    def _from_splices(self) -> None:
        exponence = self._experience.exponence[self._cell]
        if exponence is None:
            return
        near = [
            found[0] for cell, _ in self._experience.nearest[self._cell][:10] if (found := self._forms[cell])
        ]
        leading = sorted(self._found.values(), key=lambda x: -x.support.get("proportion", 0))[:3]
        pool = list(dict.fromkeys([*near, *(candidate.form for candidate in leading)]))
        made = splices(pool, self._start) | {form: (form, form) for form in pool}
        for rank, form in enumerate(sorted(made, key=lambda x: exponence.judge(self._start, x)[1])[:5]):
            self._offer(
                form, "splice", 0.5 / (1 + rank), partial(derivation.by_splice, self._text, *made[form])
            )

    def _judged(self) -> list[Candidate]:
        """The best supported forms and their fitted variants, with all the evidence on each."""
        most = MAX_WHEN_SURE if self.situation == "sure" else MAX_CANDIDATES
        kept = sorted(self._found.values(), key=lambda x: -sum(x.support.values()))[:most]
        if self.situation == "sure":
            kept = [x for x in kept if sum(x.support.values()) > 0.08 * sum(kept[0].support.values())]
        final = {candidate.form: candidate for candidate in kept}
        for candidate in kept:
            fitted, misfit = self._experience.habits.fit[self._start, candidate.form]
            candidate.evidence |= candidate.support | {"misfit": misfit, "log misfit": math.log1p(misfit)}
            if fitted not in final:
                final[fitted] = Candidate(fitted, evidence={"only fitted": 1})
                why = partial(derivation.by_fitting, self._text, candidate.why, candidate.form, fitted)
                final[fitted].reasons["fitted"] = 1, why
            evidence = final[fitted].evidence
            for source, support in candidate.support.items():
                evidence[f"{source}, fitted"] = evidence.get(f"{source}, fitted", 0) + support
        judge = self._judge()
        for form, candidate in final.items():
            evidence = candidate.evidence
            evidence |= {
                log: math.log1p(evidence[key] / 0.03) for key, log in _LOGGED.items() if key in evidence
            }
            if len(final) > 1 or self.situation != "sure":
                evidence.update(judge.glance(form))
            if self.situation != "sure":
                evidence |= dict(judge.scrutinise(form, evidence))
        return list(final.values())

    def _judge(self) -> Judge:
        return Judge(
            self._experience,
            self._start,
            self._cell,
            self._own,
            heard=[entry.form for entry in self._known[:8]],
            imagined=[found[0] for found in self._forms.values() if found],
            hidden=self._hidden,
            routes=self._routes,
            forecasts=self._forecasts,
        )
