from pathlib import Path

import msgpack
import pytest

from tests.speech.languages import KINDS, based, declined, nouns, stems, taught
from wugd.clients.readers import Corpus
from wugd.learner import Learner, Word
from wugd.learner.learner import checkpoint, mind_of, restore

REGULAR = [based(stem, stem + "ed", "PST") for stem in stems(40, ("CVCC", "CVCVC"))]


def best(learner, lexeme, features):
    return learner.inflect(lexeme, features)[0].form


@pytest.mark.parametrize("kind", KINDS)
def test_a_change_extends_to_new_bases(kind):
    bases, inflected = KINDS[kind]
    learner = taught(based(base, inflected(base), "X") for base in bases[:45])
    assert [best(learner, base, "X") for base in bases[45:]] == [inflected(base) for base in bases[45:]]


def test_a_consonant_never_heard_doubled_is_doubled():
    bases, inflected = KINDS["doubling"]
    learner = taught(based(base, inflected(base), "X") for base in bases)
    assert best(learner, "baz", "X") == "bazzed"


def test_an_infix_is_seen_in_words_that_could_have_it_elsewhere():
    words = [based(x, f"{x[0]}um{x[1:]}", "X") for x in (*stems(20), "mal", "mek", "pur", "tun")]
    found = taught(words).inflect("man", "X")[0], taught(words).inflect("kan", "X")[0]
    assert [(x.form, x.score > 0.8) for x in found] == [("muman", True), ("kuman", True)]


@pytest.mark.parametrize("stem", ["geri", "titi"])
def test_a_stem_that_sounds_like_an_affix_is_not_repeated(stem):
    assert best(taught(nouns(50, unheard=[("PL", "ABL")])), stem, "PL;ABL") == declined(stem, "PL", "ABL")


def test_a_heard_form_is_recalled_with_its_variants():
    learner = taught([*REGULAR, based("dream", "dreamt", "PST"), based("dream", "dreamed", "PST")])
    found = [(x.form, x.score, x.why) for x in learner.inflect("dream", "PST")]
    assert found == [("dreamt", 0.5, ("heard",)), ("dreamed", 0.5, ("heard",))]


@pytest.mark.parametrize("others", [3, 40])
def test_without_recall_an_irregular_is_regularised(others):
    mind = mind_of(taught([*REGULAR[:others], based("sing", "sang", "PST")]))
    forms = [x.form for x in mind.speaker.inflect("sing", "sing", ("PST",), recall=False)]
    assert forms[0] == "singed"
    assert "sang" not in forms


def test_without_recall_a_family_still_supports_its_member():
    family = [based(f"{onset}ing", f"{onset}ung", "PST") for onset in ("fl", "cl", "sl", "st", "sw", "str")]
    mind = mind_of(taught([*REGULAR, *family]))
    assert mind.speaker.inflect("fling", "fling", ("PST",), recall=False)[0].form == "flung"


def test_a_feature_conditions_the_change():
    bases = stems(62)
    words = [based(x, x + "en", "PL;FEM") for x in bases[:30]] + [
        based(x, x + "s", "PL;MASC") for x in bases[30:60]
    ]
    learner = taught(words)
    assert [best(learner, bases[60], cell) for cell in ("PL;FEM", "PL;MASC")] == [
        bases[60] + "en",
        bases[60] + "s",
    ]


def test_cells_that_behave_alike_share_their_evidence():
    def plural(stem):
        return {"o": stem[:-1] + "i", "a": stem + "ta"}.get(stem[-1], stem + "es")

    def some(count, ending, seed):
        return [stem + ending for stem in stems(count, ("CVC",), seed=seed)]

    words = [based(x, plural(x), "PL;NOM") for ending in ("", "o", "a") for x in some(10, ending, 1)]
    words += [based(x, plural(x), "PL;VOC") for ending in ("", "a") for x in some(7, ending, 2)]
    assert best(taught(words), "nulo", "PL;VOC") == "nuli"


@pytest.mark.parametrize("bases", [True, False])
def test_a_combination_never_heard_is_reached(bases):
    learner = taught(nouns(50, unheard=[("PL", "ABL")], bases=bases))
    some = stems(10, vowels="aeiu")
    found = [best(learner, stem if bases else stem.upper(), "ABL;PL") for stem in some]
    assert found == [declined(stem, "PL", "ABL") for stem in some]


def test_the_heard_cell_that_predicts_the_target_is_the_one_used():
    """The singular hides voicing and the plural shows it."""
    words = []
    for stem in stems(30, ("CVCVC",)):
        hard = stem[:-1] + stem[-1].translate(str.maketrans("bdg", "ptk"))
        words += [
            Word(hard, stem.upper(), "SG"),
            Word(stem + "i", stem.upper(), "PL"),
            Word(stem + "om", stem.upper(), "INS"),
        ]
    for name, stem in (("ONE", "mulad"), ("TWO", "mulat")):
        words += [Word("mulat", name, "SG"), Word(stem + "i", name, "PL")]
    learner = taught(words)
    assert [best(learner, name, "INS") for name in ("ONE", "TWO")] == ["muladom", "mulatom"]


def test_answers_are_ranked_probabilities_with_derivations():
    family = [based(f"{onset}ing", f"{onset}ung", "PST") for onset in ("fl", "cl", "st")]
    found = taught([*REGULAR, *family, based("ping", "pinged", "PST")]).inflect("spling", "PST")
    scores = [x.score for x in found]
    assert {"splung", "splinged"} <= {x.form for x in found}
    assert scores == sorted(scores, reverse=True)
    assert 0.5 < sum(scores) <= 1
    assert all(x.why for x in found)
    why = "\n".join(next(x.why for x in found if x.form == "splung"))
    assert "i → u" in why
    assert "confidence" in why


def test_a_sure_answer_shows_its_rule_too():
    found = taught(REGULAR).inflect("blark", "PST")[0]
    assert found.form == "blarked"
    assert found.score > 0.85
    assert any("confidence" in line for line in found.why)


def test_what_cannot_be_known_has_no_answer():
    learner = taught(REGULAR)
    assert Learner().inflect("wug", "PL") == []
    assert learner.inflect("wug", "PL") == []
    assert learner.inflect("", "PST") == []
    assert learner.inflect("wug" * 1000, "PST") == []


def test_a_feature_never_heard_is_named_and_lowers_the_score():
    learner = taught(REGULAR)
    sure, unsure = (learner.inflect("blark", features)[0] for features in ("PST", "PST;PL"))
    assert unsure.why[-1] == "no word was heard with PL"
    assert unsure.score < sure.score / 2


@pytest.mark.parametrize("bases", [True, False])
def test_answers_do_not_depend_on_earlier_questions_or_on_a_restart(bases):
    words = nouns(20, unheard=[("PL", "ABL")], bases=bases)

    def answers(learner):
        inflected = [
            learner.inflect(x, cell) for x in (words[0].lexeme, "zat͡ʃ") for cell in ("ABL;PL", "COM;SG")
        ]
        return inflected, learner.parse("zat͡ʃlarda"), learner.parse(words[0].form + "da")

    curious = Learner()
    for number, word in enumerate(words):
        curious.hear(word)
        if number % 25 == 0:
            curious.inflect("d͡ʒum", word.features)
            answers(curious)
    quiet = taught(words)
    restarted = restore(
        quiet.settings, msgpack.unpackb(msgpack.packb(checkpoint(quiet)), strict_map_key=False)
    )
    assert answers(curious) == answers(quiet) == answers(restarted)
    assert all(answers(quiet)[0])


def test_a_rare_family_counts_in_a_cell_too_large_to_compare_whole():
    family = [based(f"{onset}ing", f"{onset}ung", "PST") for onset in ("fl", "cl", "sl", "st")]
    regular = [based(stem, stem + "ed", "PST") for stem in stems(700, ("CVCVC",))]
    assert best(taught([*regular[:650], *family, *regular[650:]]), "spling", "PST") == "splung"


def test_a_neutralised_stem_is_predicted_from_the_russian_words():
    learner = taught(Corpus(Path(__file__).parents[2] / "clients" / "samples" / "russian.txt"))
    learner.hear(Word("z u b u", "TOOTH", ["case(dat)", "-pl"]))
    assert best(learner, "TOOTH", ["case(nom)", "-pl"]) == "z u p"
