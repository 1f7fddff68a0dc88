"""What a format has to provide, and what it is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from wugd.clients.readers.errors import ReadError, Skipped
from wugd.clients.readers.options import ReadOptions
from wugd.learner.word import Word
from wugd.protocol import Retraction


class Record(NamedTuple):
    """A word with the other columns of its row, by heading."""

    word: Word
    columns: Mapping[str, str]


Item = Word | Record | Retraction


@dataclass
class Source:
    """One file, as its reader sees it."""

    path: Path
    name: str
    """The file as messages name it."""
    options: ReadOptions
    report: Callable[[Skipped], None]
    note: Callable[[str], None]
    """Tells the user of a choice that was made for the whole file."""
    head: Sequence[str] = ()
    """The first lines. From a pipe there may be only one."""
    encoding: str | None = None
    """The code page that was inferred, if any."""
    learner: dict[str, Any] | None = None
    """The settings and segments at the start of an exported log."""
    lack: str = ""
    """The likely reason, should the file turn out to have no words."""
    label: str = field(init=False)

    def __post_init__(self) -> None:
        self.label = Path(self.name).name

    def origin(self, number: int) -> str:
        return f"{self.label}:{number}"

    def skip(self, number: int, reason: str) -> None:
        """Report a bad line. In strict reading this raises `ReadError`."""
        skipped = Skipped(self.name, number, reason)
        if self.options.strict:
            raise ReadError(str(skipped))
        self.report(skipped)


class Reader:
    """Turns the lines of one file into words. Lines are pushed to it, so that a file may still be growing."""

    comments: ClassVar[tuple[str, ...]] = ("#", "//", "% ", "```")
    """Lines that start with one of these never reach `line`."""

    takes_pieces: ClassVar[bool] = False
    """Whether an overlong line is wanted in pieces. Otherwise it is skipped."""

    verbatim: ClassVar[bool] = False
    """Whether lines come exactly as written, and words go out unchecked."""

    def __init__(self, source: Source) -> None:
        self.source = source

    @classmethod
    def recognises(cls, head: Sequence[str]) -> bool:
        """Whether a file that starts with these lines is in this format. Blanks and comments are left out."""
        raise NotImplementedError

    def line(self, number: int, text: str) -> Iterable[Item]:
        """The words that this line completes. It is in NFC, and may be blank. `ValueError` skips it."""
        raise NotImplementedError

    def end(self) -> Iterable[Item]:
        """The words still held at the end of the file."""
        return ()

    @classmethod
    def age(cls, head: Sequence[str]) -> float | None:
        """The child's age in months, where a whole file has one."""
        return None

    @classmethod
    def content(cls, lines: Iterable[str]) -> list[str]:
        """These lines without blanks and comments."""
        return [line for line in lines if line.strip() and not line.lstrip().startswith(cls.comments)]
