from functools import cache
from itertools import combinations, cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.speech.languages import CASES, KINDS, NUMBERS, based, declined, nouns, stems, taught
from wugd.learner import Learner, Word

NEW = stems(200, vowels="aeiu", seed=9)
CELLS = st.tuples(st.sampled_from(list(NUMBERS)), st.sampled_from(list(CASES)))


@cache
def noun_learner(bases):
    return taught(nouns(50, unheard=[("PL", "ABL")], bases=bases))


@cache
def kind_learner(kind):
    bases, inflected = KINDS[kind]
    return taught(based(base, inflected(base), "X") for base in bases[:30])


def assert_round_trip(learner, lexeme, cell):
    answers = learner.inflect(lexeme, cell)
    assert answers
    for answer in answers:
        assert (lexeme, tuple(sorted(cell))) in [(x.lexeme, x.features) for x in learner.parse(answer.form)]


@given(st.sampled_from(NEW), CELLS)
def test_whatever_is_inflected_from_a_new_base_is_parsed(base, cell):
    assert_round_trip(noun_learner(True), base, cell)


@given(st.sampled_from(stems(50, vowels="aeiu")), CELLS)
def test_whatever_is_inflected_from_a_heard_lexeme_is_parsed(stem, cell):
    assert_round_trip(noun_learner(False), stem.upper(), cell)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_change_is_parsed(kind):
    for base in KINDS[kind][0]:
        assert_round_trip(kind_learner(kind), base, ("X",))


def test_a_rare_change_is_undone_in_a_cell_too_large_to_compare_whole():
    words = [based(x, x + "ed", "PST") for x in stems(1200, ("CVCVC",))]
    for at, onset in ((1, "b"), (3, "f"), (5, "w")):
        words[at] = based(f"{onset}ind", f"{onset}ound", "PST")
    assert ("grind", ("PST",)) in [(x.lexeme, x.features) for x in taught(words).parse("ground")]


def test_a_cell_two_features_from_any_heard_one_is_read():
    affixes = {"PL": "ler", "POSS": "im", "LOC": "de", "REL": "ki"}
    cells = [cell for size in (1, 2) for cell in combinations(affixes, size)]
    words = [
        based(stem, stem + "".join(affixes[x] for x in cell), cell)
        for stem, cell in zip(stems(100), cycle(cells))
    ]
    readings = taught(words).parse("gupatlerimdeki")
    assert ("gupat", tuple(sorted(affixes))) in [(x.lexeme, x.features) for x in readings[:3]]


@pytest.mark.parametrize("bases", [True, False])
@pytest.mark.parametrize("cell", [("PL", "LOC"), ("PL", "ABL")], ids=["heard cell", "unheard cell"])
def test_a_stem_never_heard_is_read(bases, cell):
    reading = noun_learner(bases).parse(declined("mirek", *cell))[0]
    assert (reading.lexeme, reading.features) == ("mirek", tuple(sorted(cell)))
    assert reading.morphs[0] == "mirek"
    assert "".join(reading.morphs) == declined("mirek", *cell)
    assert "a lexeme never heard" in reading.why


def test_a_heard_lexeme_is_named_in_a_form_never_heard():
    words = nouns(50, bases=False)
    stem = words[0].lexeme.lower()
    cell = next((n, c) for n in NUMBERS for c in CASES if all(x.form != declined(stem, n, c) for x in words))
    reading = taught(words).parse(declined(stem, *cell))[0]
    assert (reading.lexeme, reading.features) == (stem.upper(), tuple(sorted(cell)))


def test_heard_homophones_come_first_and_scores_are_probabilities():
    learner = taught([*nouns(20), Word("lukda", "ONE", "NOM;SG"), Word("lukda", "TWO", "NOM;PL")])
    readings = learner.parse("lukda")
    scores = [x.score for x in readings]
    assert [(x.lexeme, x.why) for x in readings[:2]] == [("ONE", ("heard",)), ("TWO", ("heard",))]
    assert ("luk", ("LOC", "SG")) in [(x.lexeme, x.features) for x in readings]
    assert scores == sorted(scores, reverse=True)
    assert sum(scores) == pytest.approx(1, abs=1e-3)


def test_what_cannot_be_read_has_no_reading():
    assert Learner().parse("wugs") == []
    assert noun_learner(True).parse("") == []
    assert noun_learner(True).parse("wug" * 1000) == []


TEXT = st.text("atiк ş", min_size=1, max_size=6).filter(str.strip)
FEATURES = st.lists(st.sampled_from(["A", "B", "A+C"]), max_size=2)
WORDS = st.builds(Word, TEXT, st.sampled_from(["X", "Y", "at"]), FEATURES, base=st.none() | TEXT)


@settings(max_examples=40)
@given(st.lists(WORDS, min_size=1, max_size=8), TEXT, FEATURES)
def test_words_with_no_pattern_still_get_well_formed_answers(words, text, features):
    learner = taught(words)
    for answers in (learner.inflect(text, features), learner.inflect("X", features), learner.parse(text)):
        assert all(x.why and 0 <= x.score <= 1 for x in answers)
        assert sum(x.score for x in answers) < 1.001
    assert all(x.lexeme.strip() and x.morphs for x in learner.parse(words[0].form))
