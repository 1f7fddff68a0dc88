"""Manning 1998, "Learning phonological conditioning"."""

import random

from hypothesis import given
from hypothesis import strategies as st

from tests.phonology.languages import conditioning, forms, glossed, learned, rules
from tests.words import taught
from wugd.learner import Word
from wugd.learner.learner import mind_of
from wugd.learner.phonology.conditioning import slots
from wugd.learner.phonology.id3 import Case, Tree

# Figure 1, with the digraphs rl, rn, rd and rr as the single sounds that they spell.
ANMAJERE = """
    aɭk-eme yell-PRES      aɭk-en yell-REC       aɭk-eke yell-PAST
    alb-eme depart-PRES    alb-en depart-REC     alp-eke depart-PAST
    imb-eme leave-PRES     imb-en leave-REC      imp-eke leave-PAST
    aw-eme hear-PRES       aw-en hear-REC        aw-eke hear-PAST
    ak-eme cut-PRES        ak-en cut-REC         ak-eke cut-PAST
    aŋk-eme speak-PRES     aŋk-en speak-REC      aŋk-eke speak-PAST
    id-eme cook-PRES       id-eɳ cook-REC
    an-eme sit-PRES        an-eɳ sit-REC
    in-eme take-PRES       in-eɳ take-REC
    aɖ-eme shape-PRES      aɖ-eɳ shape-REC
    arad-eme emerge-PRES   arad-eɳ emerge-REC
    arjan-eme run-PRES     arjan-eɳ run-REC
    iw-eme chuck-PRES
    aɖ-eme pop-PRES
"""
GAPS = {
    ("cook", "PAST"): "ideke",
    ("sit", "PAST"): "aneke",
    ("take", "PAST"): "ineke",
    ("shape", "PAST"): "aɖeke",
    ("emerge", "PAST"): "aradeke",
    ("run", "PAST"): "arjaneke",
    ("chuck", "REC"): "iwen",
    ("chuck", "PAST"): "iweke",
    ("pop", "REC"): "aɖeɳ",
    ("pop", "PAST"): "aɖeke",
}


def test_anmajere_gives_the_rules_in_13():
    learner = learned(ANMAJERE)
    assert rules(learner, "REC") == ["2: REC → eɳ / [+cor] __", "REC → en / elsewhere"]
    assert rules(learner, "depart") == ["2: depart → alp / __ … C[-son]", "depart → alb / elsewhere"]
    allomorphs = learner.grammar().allomorphs
    assert [allomorphs[x] for x in ("yell", "PRES", "PAST")] == [("aɭk",), ("eme",), ("eke",)]
    assert {gap: forms(learner, *gap)[0] for gap in GAPS} == GAPS


def test_anmajere_unsegmented_fills_the_gaps():
    learner = taught(Word(word.form, word.lexeme, word.features) for word in glossed(ANMAJERE))
    assert {gap: forms(learner, *gap)[0] for gap in GAPS} == GAPS
    assert {gap: learner.inflect(*gap)[0].form for gap in GAPS} == GAPS


def test_the_stem_rule_of_anmajere_reaches_a_new_verb():
    learner = learned(ANMAJERE)
    assert [forms(learner, "arb", tense)[0] for tense in ("PRES", "REC", "PAST")] == [
        "arbeme",
        "arben",
        "arpeke",
    ]


def test_rules_have_priorities_and_an_elsewhere_case_as_in_12():
    stems = [onset + vowel + coda for onset in "bml" for vowel in "ai" for coda in "tdpkfsʃx"]
    learner = learned(" ".join(f"{x}-{'əd' if x[-1] in 'td' else 't'} {x}-PAST" for x in stems))
    special, elsewhere = conditioning(learner, "PAST")["rules"]
    assert (special["allomorph"], special["priority"], special["hits"], special["scope"]) == ("əd", 2, 12, 12)
    assert elsewhere["text"] == "PAST → t / elsewhere"
    assert [forms(learner, x, "PAST")[0] for x in ("sut", "sup")] == ["sutəd", "supt"]


STEMS = [a + b + c for a in "ptkmsl" for b in "aiu" for c in "nrl"]


def test_a_few_irregular_words_are_pruned_and_listed():
    words = [f"{x}-{'ko' if x[-1] == 'n' else 'mi'} {x}-PL" for x in STEMS if x != "tal"]
    learner = learned(" ".join(words) + " tal-ko tal-PL")
    assert len(rules(learner, "PL")) == 2
    assert conditioning(learner, "PL")["lexical"] == {"ko": ["tal"]}
    assert forms(learner, "tal", "PL")[0] == "talko"
    assert forms(learner, "nal", "PL")[0] == "nalmi"


def test_lexical_conditioning_when_nothing_predicts():
    chosen = set(random.Random(2).sample(STEMS, 18))
    learner = learned(" ".join(f"{x}-{'ko' if x in chosen else 'mi'} {x}-PL" for x in STEMS))
    assert conditioning(learner, "PL")["kind"] == "lexical"
    assert rules(learner, "PL") == ["PL → mi"]


def test_class_conditioning_when_another_cell_predicts():
    chosen = set(random.Random(2).sample(STEMS, 24))
    words = [f"{x}-us {x}-SG {x}-i {x}-PL" if x in chosen else f"{x}-um {x}-SG {x}-a {x}-PL" for x in STEMS]
    learner = learned(" ".join(words) + " bon-us good-SG don-um gift-SG")
    assert conditioning(learner, "PL")["kind"] == "class"
    assert rules(learner, "PL") == ["2: PL → i / where SG is us", "PL → a / elsewhere"]
    assert [forms(learner, x, "PL")[0] for x in ("good", "gift")] == ["boni", "dona"]


def test_conditioning_by_a_neighbouring_morpheme():
    words = [f"{x}-da-sɯz {x}-IPFV-2PL {x}-da-gɯz {x}-PST-2PL {x}-sɯz {x}-2PL" for x in STEMS[:8]]
    learner = learned(" ".join(words))
    assert conditioning(learner, "2PL")["kind"] == "morpheme"
    assert rules(learner, "2PL")[0] == "2: 2PL → gɯz / after PST"
    assert forms(learner, "bar", "PST", "2PL")[0] == "bardagɯz"


def test_an_affix_may_look_at_the_one_that_follows():
    words = [f"{x}-lug-u {x}-N-POSS {x}-luk-ka {x}-N-DAT {x}-luk {x}-N {x}-a {x}-VOC" for x in STEMS[:8]]
    assert forms(learned(" ".join(words)), "bar", "N", "VOC")[0] == "barluga"


SOUNDS = mind_of(taught([Word("ptkbdgsmnlaeiou", "ALL")])).phonology.sounds
SEGMENTS = st.sampled_from(SOUNDS.segments)


@given(
    st.lists(st.tuples(SEGMENTS, SEGMENTS), min_size=1, max_size=40), st.integers(0, 20), st.integers(0, 20)
)
def test_the_default_hierarchy_answers_as_its_tree_does(pairs, first, second):
    cases = [Case((x, x, x, y, y, y)) for x, y in pairs * 3]
    outcomes = [(SOUNDS.profile(x) >> first & 1) + (SOUNDS.profile(y) >> second & 1) for x, y in pairs * 3]
    tree = Tree(cases, outcomes, [1 / 3] * 3, slots("stem"), SOUNDS)
    assert [tree.clause(case).outcome for case in cases] == tree.predictions
    assert tree.errors == sum(one != other for one, other in zip(outcomes, tree.predictions, strict=True))
    assert sum(clause.scope for clause in tree.clauses) == len(cases)
    assert tree.clauses[-1].conditions == ()
