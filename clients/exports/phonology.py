"""Every alternation, conditioning rule, stem rule and predicted allomorph, as tab-separated text."""

from __future__ import annotations

import csv
from typing import TextIO

from wugd.learner import Learner
from wugd.learner.learner import mind_of
from wugd.learner.phonology.report import whole_report


def write_phonology(learner: Learner, out: TextIO) -> None:
    """Write one rule a line: its kind, its subject, its text, and its hits and scope where it has them."""
    sections = whole_report(mind_of(learner).phonology.afresh())
    write = csv.writer(out, delimiter="\t", lineterminator="\n").writerow
    write(("kind", "subject", "rule", "hits", "scope"))
    for item in sections["alternations"]:
        hits = round(item["explained"] * item["examples"])
        write(("alternation", item["text"], "; ".join(item["rules"]), hits, item["examples"]))
    for item in sections["conditioning"]:
        for rule in item["rules"]:
            write(("conditioning", item["morpheme"], rule["text"], rule["hits"], rule["scope"]))
    for item in sections["stem_rules"]:
        write(("stem rule", "", item["text"], item["hits"], item["scope"]))
    for item in sections["predicted"]:
        write(("predicted", item["morpheme"], item["text"], "", ""))
