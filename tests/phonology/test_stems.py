"""Basic allomorphs, and rules for new stems."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.phonology.languages import alternation, conditioning, forms, learned
from tests.words import RUSSIAN, taught
from wugd.learner import Word
from wugd.learner.cut import STEM
from wugd.learner.learner import mind_of
from wugd.learner.phonology.edits import differences

NOMINATIVE, DATIVE = ["case(nom)", "-pl"], ["case(dat)", "-pl"]


def test_the_voiced_allomorph_is_basic_in_russian():
    learner = taught(RUSSIAN)
    assert [conditioning(learner, x)["basic"] for x in ("BREAD", "GARDEN")] == ["x l e b", "s a d"]
    assert learner.grammar()["stem_rules"] == [
        {"text": "[-voi] (b → p, d → t) at the end of a stem / __ #", "scope": 4, "hits": 4}
    ]
    assert (alternation(learner, "b", "p")["side"], alternation(learner, "b", "p")["local"]) == (
        "right",
        True,
    )


def test_a_noun_heard_only_as_zubu_has_the_nominative_zup():
    learner = taught([*RUSSIAN, Word("z u b u", "TOOTH", DATIVE)])
    best = mind_of(learner).phonology.realise("", [STEM], "TOOTH")[0]
    assert best.form == "zup" and best.probability > 0.6
    assert "[-voi] (b → p, d → t) at the end of a stem / __ # (4 of 4)" in best.why
    assert learner.inflect("TOOTH", NOMINATIVE)[0].form == "z u p"


def test_the_rule_reaches_the_rest_of_its_natural_class_and_no_further():
    more = [Word("d r u g u", "FRIEND", DATIVE), Word("k o l u", "STAKE", DATIVE)]
    learner = taught([*RUSSIAN, *more])
    assert forms(learner, "FRIEND")[0] == "d r u k"
    assert forms(learner, "STAKE") == ["k o l"]


def test_a_stem_heard_only_devoiced_may_be_either():
    learner = taught([*RUSSIAN, Word("s u p", "SOUP", NOMINATIVE)])
    assert forms(learner, "SOUP", "case(dat)") == ["s u p u", "s u b u"]
    assert mind_of(learner).phonology.sources("sup") == ["sup", "sub"]


def test_a_heard_exception_outweighs_the_rule():
    learner = taught([*RUSSIAN, Word("k l u b u", "CLUB", DATIVE), Word("k l u b", "CLUB", NOMINATIVE)])
    assert forms(learner, "CLUB")[0] == "k l u b"


def test_a_base_is_the_basic_allomorph():
    stems = {x: x[:-1] + "ɰ" for x in ("ajak", "sokak", "bardak", "kulak", "tabak", "kazak")}
    stems |= {x: x for x in ("ak", "ok", "tak", "kalan", "araz", "bal")}
    words = [Word(y + "a", x, "DAT", base=x, morphs=[(y, x), ("a", "DAT")]) for x, y in stems.items()]
    words += [Word(x + "lar", x, "PL", base=x, morphs=[(x, x), ("lar", "PL")]) for x in stems]
    learner = taught(words)
    assert [forms(learner, "jatak", x)[0] for x in ("DAT", "PL")] == ["jataɰa", "jataklar"]
    assert forms(learner, "bok", "DAT")[0] == "boka"


@pytest.mark.parametrize(
    ("words", "stem", "morphemes", "expected"),
    [
        (
            "bat a bet-i a-PL  stal b stel-i b-PL  mark c merk-i c-PL  mur d mur-i d-PL",
            "kalb",
            ["PL"],
            "kelbi",
        ),
        (
            "pama a m-bama MY-a  kaju b m-gaju MY-b  tata c m-data MY-c  sis d m-sis MY-d",
            "koli",
            ["MY", "stem"],
            "mgoli",
        ),
        ("ŋaluk-in a-ACC ŋalu a  putuk-in b-ACC putu b  karak-in c-ACC kara c", "milak", [], "mila"),
    ],
)
def test_umlaut_mutation_and_deletion(words, stem, morphemes, expected):
    assert forms(learned(words), stem, *morphemes)[0] == expected


def test_suppletion_makes_no_rule():
    learner = learned("go go wen-t go-PST  tɔk talk tɔk-t talk-PST")
    assert learner.grammar()["stem_rules"] == []
    assert forms(learner, "go", "PST")[0] == "went"


@given(st.text("ptai", max_size=7), st.text("ptai", max_size=7))
def test_the_differences_turn_one_allomorph_into_the_other(source, target):
    result = source
    for start, end, new in reversed(differences(source, target, frozenset("ai"))):
        result = result[:start] + new + result[end:]
    assert result == target
