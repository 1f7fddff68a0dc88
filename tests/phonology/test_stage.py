"""The phonology follows the words, and nothing else."""

import io
import json

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.phonology.languages import alternation, forms, glossed, harmonic, learned
from tests.words import RUSSIAN, taught
from wugd.clients.exports.phonology import write_phonology
from wugd.clients.exports.twolevel import write_pstr, write_twol
from wugd.learner import Learner, Word
from wugd.learner.cut import STEM
from wugd.learner.learner import checkpoint, mind_of, restore
from wugd.learner.phonology.report import report


def unsegmented(count):
    return [Word(word.form, word.lexeme, word.features) for word in glossed(harmonic(count))]


def test_questions_and_restarts_change_nothing():
    words = unsegmented(380)
    quiet, busy = taught(words), Learner()
    for number, word in enumerate(words, 1):
        busy.hear(word)
        if number % 53 == 0:
            before = mind_of(busy).phonology.report(), forms(busy, "kimoʃ", "PL", "ABL")
            busy = restore(
                busy.settings, msgpack.unpackb(msgpack.packb(checkpoint(busy)), strict_map_key=False)
            )
            assert (mind_of(busy).phonology.report(), forms(busy, "kimoʃ", "PL", "ABL")) == before
    assert 256 < mind_of(quiet).phonology.milestone < len(words)
    assert mind_of(busy).phonology.report() == mind_of(quiet).phonology.report()
    assert mind_of(busy).phonology.save() == mind_of(quiet).phonology.save()


def test_changed_cuts_leave_no_trace():
    learner = taught(unsegmented(200))
    phonology = mind_of(learner).phonology
    assert phonology.report() == report(phonology.afresh())
    assert alternation(learner, "a", "e")["explained"] > 0.95


def test_a_new_allomorph_brings_the_milestone_forward():
    learner = learned(harmonic(300))
    assert learner.grammar()["phonology"]["types"] < 300
    for word in glossed("kal-gan stay-PFCT bak-kan look-PFCT at-kan throw-PFCT sal-gan put-PFCT"):
        learner.hear(word)
    assert alternation(learner, "g", "k")["morphemes"] == ["PFCT"]


def test_realisations_are_ranked_probabilities_with_their_reasons():
    phonology = mind_of(learned(harmonic(150))).phonology
    found = phonology.realise("kimoʃ", [STEM, ("LOC",)])
    assert [morph.text for morph in found[0].morphs] == ["kimoʃ", "ta"]
    assert 0.9 < found[0].probability <= sum(x.probability for x in found) <= 1 + 1e-9
    assert any("back harmony" in line for line in found[0].why)
    assert phonology.realise("kimoʃ", [STEM, ("UNHEARD",)]) == phonology.realise("", [STEM], "unheard") == []


def test_a_segment_never_heard_acts_by_its_features():
    learner = learned(harmonic(150))
    assert [forms(learner, stem, "LOC")[0] for stem in ("kæf", "kɔv")] == ["kæfte", "kɔvda"]


def test_a_snapshot_is_bounded_and_the_export_has_the_rest():
    words = [
        f"{x}-{y}{n}{z} {x}-F{n}" for n in range(40) for y in "k" for x, z in (("tal", "a"), ("tel", "e"))
    ]
    learner, out = learned(" ".join(words)), io.StringIO()
    grammar = learner.grammar()
    assert (
        len(grammar["conditioning"]) + grammar["omitted"]["conditioning"] == 40 > len(grammar["conditioning"])
    )
    write_phonology(learner, out)
    rows = [line.split("\t") for line in out.getvalue().splitlines()]
    assert len({row[1] for row in rows if row[0] == "conditioning"}) == 40


def test_the_export_of_russian():
    write_phonology(taught(RUSSIAN), out := io.StringIO())
    assert "stem rule\t\t[-voi] (b → p, d → t) at the end of a stem / __ #\t4\t4\n" in out.getvalue()


MORPH = st.text("taei дкы#", min_size=1, max_size=3).filter(str.strip)
WORD = st.tuples(
    MORPH, st.sampled_from("xyz"), st.lists(st.tuples(MORPH, st.sampled_from("ABC")), max_size=3)
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=25)
@given(st.lists(st.tuples(WORD, st.integers(0, 1), st.none() | MORPH), max_size=25))
def test_any_cuts_can_be_reported_audited_realised_and_exported(words):
    learner = Learner()
    for (stem, lexeme, affixes), place, base in words:
        morphs = [
            (tuple(text), gloss) for text, gloss in (*affixes[:place], (stem, lexeme), *affixes[place:])
        ]
        form = [segment for morph, _ in morphs for segment in morph]
        learner.hear(Word(form, lexeme, [gloss for _, gloss in affixes], morphs=morphs, base=base))
    phonology = mind_of(learner).phonology
    for plain in (phonology.report(), phonology.plots()):
        assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    assert all(finding.examples for finding in learner.audit())
    for stem, lexeme in (("tadi", None), ("", "x")):
        found = phonology.realise(stem, [("A",), STEM, ("B",)], lexeme)
        assert sum(x.probability for x in found) <= 1 + 1e-9
        assert all(x.form == "".join(morph.text for morph in x.morphs) for x in found)
    for write in (write_pstr, write_twol, write_phonology):
        write(learner, io.StringIO())
