"""Minimal generalization as the paper tells it, two rules at a time: the oracle for the fast learner.

A segment is one character, an illicit sequence is two, and `#` is the word boundary. A side of a context is
(segments read outward, class), and a class is a set of (feature, lowest, highest).
"""

from collections import Counter, namedtuple
from itertools import takewhile

from wugd.learner.generalization.confidence import lower, upper

Site = namedtuple("Site", "number before after form")
Rule = namedtuple("Rule", "place old new left right scope hits confidence score")


def common(one, other):
    return "".join(x for x, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


def factor(base, form):
    """Keep what the two share at the start, then at the end; but a bare prefix stays a prefix."""
    before = len(common(base, form))
    after = len(common(base[before:][::-1], form[before:][::-1]))
    if after and (base.endswith(form) or form.endswith(base)):
        before, after = 0, min(len(base), len(form))
    place = "suffix" if not after else "prefix" if not before else "internal"
    return place, base[before : len(base) - after], form[before : len(form) - after]


def splits(place, old, base):
    for start in range(len(base) - len(old) + 1):
        before, after = base[:start], base[start + len(old) :]
        there = {"suffix": not after, "prefix": not before, "internal": before and after}[place]
        if there and before + old + after == base:
            yield "#" + before, after + "#"


class Pairwise:
    def __init__(self, pairs, table, illicit, confidence, impugn):
        self.table, self.illicit, self.level, self.impugn = table, illicit, confidence, impugn
        self.rules, self.repairs = [], {}
        changes = [factor(*pair) for pair in pairs]
        for place, old in {change[:2] for change in changes}:
            sites = [
                Site(number, before, after, f"#{form}#")
                for number, (base, form) in enumerate(pairs)
                for before, after in splits(place, old, base)
            ]
            rivals = {change[2] for change in changes if change[:2] == (place, old)}
            self.repairs[place, old] = self.find_repairs(sites, rivals)
            self.learn(place, old, sites, rivals)

    def features(self, segment):
        return frozenset((f, v, v) for f, v in enumerate(self.table.rows.get(segment, ())) if v >= 0)

    def generalize(self, one, other):
        shared = common(one[0], other[0])
        if shared.endswith("#"):
            return one
        mine, theirs = (
            self.features(segments[len(shared)]) if len(segments) > len(shared) else natural
            for segments, natural in (one, other)
        )
        both = ((f, min(a, c), max(b, d)) for f, a, b in mine for g, c, d in theirs if f == g)
        return shared, frozenset(both)

    def in_class(self, segment, natural):
        own = {f: v for f, v, _ in self.features(segment)}
        return all(f in own and low <= own[f] <= high for f, low, high in natural)

    def fits(self, context, before, after):
        return all(
            outward.startswith(shared) and (not natural or self.in_class(outward[len(shared)], natural))
            for (shared, natural), outward in zip(context, (before[::-1], after), strict=True)
        )

    def fault(self, before, new, after):
        """The word up to the first illicit sequence at a seam, the sequence, and the rest."""
        naive = before + new + after
        for seam in (len(before), len(before + new)):
            if naive[seam - 1 : seam + 1] in self.illicit:
                return naive[: seam - 1], naive[seam - 1 : seam + 1], naive[seam + 1 :]
        return None

    def find_repairs(self, sites, rivals):
        made, shown = set(), set()
        for site in sites:
            for new in rivals:
                if fault := self.fault(site.before, new, site.after):
                    start, illicit, end = fault
                    made.add((illicit, site.number))
                    middle = site.form[len(start) : len(site.form) - len(end)]
                    _, lost, gained = factor(illicit, middle)
                    slight = len(lost) <= 1 and len(gained) <= len(lost) + 1
                    if start + middle + end == site.form and (slight or middle == illicit[::-1]):
                        shown.add((illicit, middle, site.number))
        scopes = Counter(illicit for illicit, _ in made)
        votes = Counter((illicit, middle) for illicit, middle, _ in shown)
        repairs = {}
        for illicit, middle in sorted(votes, key=lambda key: (-votes[key], key)):
            repairs.setdefault(illicit, (middle, lower(votes[illicit, middle], scopes[illicit], self.level)))
        return {illicit: repair for illicit, repair in repairs.items() if repair[0] != illicit}

    def apply(self, place, old, new, before, after):
        """The output, and the confidence of the repair that it took."""
        fault = self.fault(before, new, after)
        if fault and fault[1] in self.repairs[place, old]:
            middle, trust = self.repairs[place, old][fault[1]]
            return fault[0] + middle + fault[2], trust
        return before + new + after, 1.0

    def learn(self, place, old, sites, rivals):
        right = {
            new: {x for x in sites if self.apply(place, old, new, x.before, x.after)[0] == x.form}
            for new in rivals
        }
        own = {new: set() for new in rivals}
        for new, contexts in own.items():
            for site in sorted(right[new]):
                heard = (site.before[::-1], frozenset()), (site.after, frozenset())
                contexts |= {heard} | {tuple(map(self.generalize, known, heard)) for known in contexts}
        covered = {
            context: {x for x in sites if self.fits(context, x.before, x.after)}
            for context in set().union(*own.values())
        }
        for new in rivals:
            counts = {
                c: (words(fit & right[new]), words(fit)) for c, fit in covered.items() if fit & right[new]
            }
            for context, (hits, scope) in counts.items():
                limits = [
                    upper(hits - counts[subset][0], scope - counts[subset][1], self.impugn)
                    for subset in own[new]
                    if self.impugn
                    and covered[subset] <= covered[context]
                    and counts[subset][0] * scope > hits * counts[subset][1]
                ]
                confidence = lower(hits, scope, self.level)
                score = min([confidence, *limits])
                self.rules.append(Rule(place, old, new, *context, scope, hits, confidence, score))

    def rate(self, base):
        scores = {}
        for rule in self.rules:
            for before, after in splits(rule.place, rule.old, base):
                if self.fits((rule.left, rule.right), before, after):
                    form, trust = self.apply(rule.place, rule.old, rule.new, before, after)
                    if form != "##" and rule.score * trust > scores.get(form[1:-1], 0):
                        scores[form[1:-1]] = rule.score * trust
        return scores


def words(sites):
    return len({site.number for site in sites})
