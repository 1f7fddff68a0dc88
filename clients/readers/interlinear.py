"""Lining up the words of a sentence with their morphs and glosses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wugd.clients.readers.errors import counted
from wugd.clients.readers.glosses import bare, glossed_word, is_punctuation, pair_up, unsegmented
from wugd.clients.readers.reader import Source
from wugd.learner.word import Word

_JOINERS = "-="


def tokens(line: str) -> list[str]:
    """The words of a tier. Toolbox sets affixes off by spaces (`ev -ler`), and these are joined again."""
    words: list[str] = []
    open_ended = False
    for piece in line.split():
        affix = piece.strip(_JOINERS) != ""
        if words and affix and (open_ended or piece[0] in _JOINERS):
            words[-1] += piece
        else:
            words.append(piece)
        open_ended = affix and piece[-1] in _JOINERS
    return words


def sentence_words(
    source: Source, number: int, text: Sequence[str], morphs: Sequence[str], glosses: Sequence[str]
) -> Iterator[Word]:
    """The words of one sentence. One of `text` and `morphs` may be empty.

    Tiers of different lengths give no word at all, since any pairing could be wrong. A word whose morphs
    and glosses differ in number is skipped alone.
    """
    surface = [bare(token) for token in text if not is_punctuation(token)]
    cut = morphs or text
    if len(cut) == len(glosses):
        pairs = [pair for pair in zip(cut, glosses, strict=True) if not is_punctuation(pair[0])]
    else:
        cut = [token for token in cut if not is_punctuation(token)]
        labels = [x for x in glosses if not is_punctuation(x) or x.startswith(("***", "???"))]
        if len(cut) != len(labels):
            source.skip(number, f"{counted(len(cut), 'word')}, but the gloss line has {len(labels)}")
            return
        pairs = list(zip(cut, labels, strict=True))
    if text and len(surface) != len(pairs):
        source.skip(number, f"the text has {counted(len(surface), 'word')} but {len(pairs)} are glossed")
        return
    origin = source.origin(number)
    for place, (segmented, gloss) in enumerate(pairs):
        segmented, gloss = bare(segmented), gloss.strip(',.!;:"“”«»')
        try:
            if morphs or any(sign in segmented for sign in "-=<~"):
                form = surface[place] if text and morphs and surface[place] != segmented else None
                word = glossed_word(form, pair_up(segmented, gloss), origin)
            else:
                word = glossed_word(segmented, unsegmented(gloss), origin)
        except ValueError as error:
            source.skip(number, str(error))
        else:
            if word:
                yield word
