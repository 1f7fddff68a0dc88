"""Small lexicons for tests. The papers' examples, filled out with model-written rows of real words."""

from pathlib import Path

from wugd.learner import Learner, Settings, Word


def table(cells, rows, also=()):
    """Words from rows of `LEXEME form form …`, one form for each of the space-separated cells."""
    return [
        Word(form, lexeme, [*cell.split(","), *also])
        for lexeme, *forms in map(str.split, rows.strip().splitlines())
        for cell, form in zip(cells.split(), forms, strict=False)
        if form != "-"
    ]


def taught(words, **settings):
    learner = Learner(Settings(**settings))
    for word in words:
        learner.hear(word)
    return learner


def _russian():
    for line in (
        (Path(__file__).parent.parent / "clients/samples/russian.txt").read_text("utf-8").splitlines()
    ):
        form, gloss = line.rstrip("]").split(" [")
        lexeme, *features = gloss.split(", ")
        yield Word(form.split(), lexeme, features)


RUSSIAN = list(_russian())

APPENDIX = {
    "BREAD": ("x l e b", "x l e p"),
    "MUSHROOM": ("g r i b", "g r i p"),
    "COFFIN": ("g r o b", "g r o p"),
    "SKULL": ("t͡ʃ e r e p",),
    "BONDMAN": ("x o l o p",),
    "CORPSE": ("t r u p",),
    "GARDEN": ("s a d", "s a t"),
    "case(nom)": ("",),
    "case(dat)": ("u",),
    "+pl": ("a", "ɨ"),
    "-pl": ("",),
}

LATIN = table(
    "nom,sg gen,sg dat,sg acc,sg abl,sg nom,pl gen,pl dat,pl acc,pl abl,pl",
    """
    TABLE mensa mensae mensae mensam mensā mensae mensārum mensīs mensās mensīs
    SLAVE servus servī servō servum servō servī servōrum servīs servōs servīs
    CITY urbs urbis urbī urbem urbe urbēs urbium urbibus urbēs urbibus
    HAND manus manūs manuī manum manū manūs manuum manibus manūs manibus
    THING rēs reī reī rem rē rēs rērum rēbus rēs rēbus
    GATE porta portae portae portam portā portae portārum portīs portās portīs
    MASTER dominus dominī dominō dominum dominō dominī dominōrum dominīs dominōs dominīs
    """,
)
