"""The phonology's share of the time, its accuracy alone, and its exports under the two-level compiler."""

from __future__ import annotations

import shutil
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, measure
from wugd.clients.exports.twolevel import write_pstr, write_twol
from wugd.clients.readers import Corpus
from wugd.learner import Learner
from wugd.learner.learner import mind_of
from wugd.learner.phonology import Phonology


def run(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    yield _harmony(data / "harmony/turkish")
    for path in sorted((data / "scale").glob("*.tsv")):
        yield _cost(path)
    if compiler := shutil.which("twol-comp", path=sysconfig.get_path("scripts")):
        for name in ("as-saved/twol/demo.pstr", "as-saved/twol/finnish.pstr", "harmony/turkish/train.tsv"):
            yield f"twol-comp on the export of {name}", _compiled(compiler, data / name), "none fails"


def _taught(path: Path) -> Learner:
    learner = Learner()
    for word in Corpus([path]):
        learner.hear(word)
    return learner


def _harmony(folder: Path) -> Row:
    mind = mind_of(_taught(folder / "train.tsv"))
    words, right = list(Corpus([folder / "test.tsv"])), 0
    for word in words:
        order = mind.morphology.order(word.features)
        found = mind.phonology.realise(mind.inventory.code(word.lexeme), order, cell=word.features)
        right += bool(found) and found[0].form == mind.inventory.code(word.form)
    return "new Turkish stems inflected by the phonology alone", f"{100 * right / len(words):.1f}%", "90%"


def _cost(path: Path) -> Row:
    """Times a second phonology that follows the same cuts."""
    learner, spent, longest = Learner(), 0.0, 0.0
    mind = mind_of(learner)
    phonology = Phonology(learner.settings, mind.inventory, mind.lexicon, mind.morphology)
    for word in Corpus([path]):
        known = learner.types
        learner.hear(word)
        start = time.process_time()
        for entry in mind.lexicon.entries[known:]:
            phonology.add(entry)
        if learner.words % 100 == 0:
            phonology.report()
        took = time.process_time() - start
        spent, longest = spent + took, max(longest, took)
    figure = f"{1000 * spent / learner.types:.2f} ms a word, longest pause {1000 * longest:.0f} ms"
    return f"phonology on scale/{path.name}, a snapshot every 100 words", figure, ""


def _compiled(compiler: str, path: Path) -> str:
    learner = _taught(path)
    with tempfile.TemporaryDirectory() as folder:
        examples, rules = Path(folder, "words.pstr"), Path(folder, "rules.twol")
        for write, target in ((write_pstr, examples), (write_twol, rules)):
            with target.open("w", encoding="utf-8") as out:
                write(learner, out)
        output = measure(compiler, "-e", examples, "-r", rules).output
    failed = output.count("** Some") + output.count("ERROR")
    return f"{output.count('All positive examples accepted')} rules compiled, {failed} fail"
