"""What goes wrong in reading: a whole file, or one line of it."""

from __future__ import annotations

from dataclasses import dataclass

_SHOWN = 60


class ReadError(ValueError):
    """A file cannot be read. The message names the file and the cause."""


@dataclass(frozen=True, slots=True)
class Skipped:
    """A line that gave no word, and why."""

    file: str
    line: int
    reason: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.reason}"


def quote(text: str) -> str:
    """A piece of the user's text, short and safe to print in a message."""
    return repr(text if len(text) <= _SHOWN else text[:_SHOWN] + "…")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
