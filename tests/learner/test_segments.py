import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.words import RUSSIAN, taught
from wugd.learner import FeatureTable, Learner, Settings, Word
from wugd.learner.inventory import Inventory
from wugd.learner.ipa import NAMES, ipa_features
from wugd.learner.spelling import normalise, split_segments
from wugd.learner.vowels import induce_vowels


def value(segment, name):
    return ipa_features(segment)[NAMES.index(name)]


@pytest.mark.parametrize(
    ("text", "segments"),
    [
        ("t͡ʃʰaːr", ["t͡ʃʰ", "aː", "r"]),
        ("ˈba̰d", ["ˈ", "b", "a̰", "d"]),
        ("söz ver", ["s", "ö", "z", " ", "v", "e", "r"]),
        ("كَتَ", ["ك", "َ", "ت", "َ"]),
        ("한", ["ᄒ", "ᅡ", "ᆫ"]),
    ],
)
def test_text_is_split_into_segments(text, segments):
    assert split_segments(normalise(text)) == segments


@given(st.text(st.characters(exclude_categories=["Cs", "Z", "Cc"]), min_size=1, max_size=8))
def test_no_symbol_is_dropped(text):
    inventory = Inventory()
    assert inventory.text(inventory.learn(text)) == normalise(text)


@pytest.mark.parametrize(
    ("segment", "name", "expected"),
    [
        ("g", "voi", 1),
        ("ɚ", "syl", 1),
        ("ı", "back", 1),
        ("ü", "back", 0),
        ("ä", "back", 0),
        ("č", "delrel", 1),
        ("š", "ant", 0),
        ("ā", "long", 1),
        ("á", "accent", 1),
        ("ˈ", "accent", 1),
    ],
)
def test_symbols_that_panphon_drops_or_misreads_have_their_features(segment, name, expected):
    assert value(segment, name) == expected


def test_a_symbol_with_no_features_is_kept_and_reported():
    grammar = taught([Word("жук", "BEETLE"), Word("ruk", "HAND")]).grammar()
    assert grammar.allomorphs["BEETLE"] == ("жук",)
    assert grammar["featureless"] == ["ж", "к", "у"]


def test_spellings_of_one_symbol_give_one_grammar_but_answers_keep_the_users():
    plain = [Word("t͡ʃagé", "A", ["sg"]), Word("t͡ʃagén", "A", ["pl"])]
    other = [
        Word(
            unicodedata.normalize("NFD", w.form).replace("g", "ɡ").replace("\u0361", "\u035c"),
            "A",
            w.features,
        )
        for w in plain
    ]
    assert taught(other).grammar() == taught(plain).grammar()
    assert taught(other).inflect("A", "pl")[0].form == "t͜ʃaɡén"


def test_spaced_and_unspaced_questions_mean_the_same():
    learner = taught(RUSSIAN)
    asked = ["case(dat)", "-pl"]
    assert learner.segment("t͡ʃerepu", asked) == learner.segment("t͡ʃ e r e p u", asked)
    assert learner.segment("t͡ʃerepu", asked)[0].morphs == ("t͡ʃ e r e p", "u")


def test_two_words_are_not_two_segments():
    inventory = Inventory()
    inventory.learn(("ch", "e", "r"))
    assert inventory.split("ch e") == ["ch", "e"]
    assert inventory.split("che") == ["ch", "e"]
    assert inventory.split("go up") == ["g", "o", " ", "u", "p"]


def test_a_users_table_defines_the_segments():
    table = FeatureTable(("syl",), {"a": (1,), "ng": (0,), "n": (0,)})
    learner = taught([Word("angan", "A")], features=table)
    assert learner.segment_features() == {"a": (1,), "ng": (0,), "n": (0,)}


def test_stored_features_outrank_the_present_table():
    pinned = {"a": (0,) * len(NAMES)}
    learner = Learner(segments=pinned)
    learner.hear(Word("ab", "A"))
    assert learner.segment_features() == pinned | {"b": ipa_features("b")}


def test_vowels_are_induced_from_distribution():
    words = "мама папа рука нога голова молоко вода река море небо поле дорога гора луна зима лето мука сила"
    assert induce_vowels(words.split(), {}) == set("аеиоу")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Word(" ", "A"), "form is empty"),
        (lambda: Word("a", ""), "lexeme is empty"),
        (lambda: Word("a", "A", count=0), "count is 0"),
        (lambda: Settings(laxity=-1), "laxity is -1"),
        (lambda: Settings.from_dict({"laxness": 1}), "no setting called 'laxness'"),
        (lambda: FeatureTable(("syl",), {"a": (1, 0)}), "a has 2 values for 1 features"),
    ],
)
def test_bad_values_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
