"""Results on standard output; notes and progress on standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def visible(text: object) -> str:
    """Text with its control characters written out, so that it cannot move the cursor or break a line."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def tell(message: str) -> None:
    print(f"wugd: {visible(message)}", file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    from wugd.protocol.codec import to_json

    print(to_json(value), flush=True)


def print_snapshot(snapshot: Mapping[str, Any], as_json: bool) -> None:
    from importlib.util import find_spec

    if as_json or not find_spec("wugd.clients.render"):
        print_json(snapshot)
        return
    from rich.console import Console

    from wugd.clients.render import print_grammar

    print_grammar(snapshot, Console())


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A plain table. A cell that is a tuple is shown one item to a line."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, header_style="bold")
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(Text("\n".join(map(visible, x if isinstance(x, tuple) else (x,)))) for x in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


@contextmanager
def progress(verb: str, total: int | None, *, show: bool = True) -> Iterator[Callable[[int, int], None]]:
    """A bar, on a terminal only. Yields a function to call with the bytes read and the words done."""
    if not show or not sys.stderr.isatty():
        yield lambda position, words: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn(verb), BarColumn(), TextColumn("{task.fields[words]:,} words"), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total, words=0)
        yield lambda position, words: bar.update(task, completed=position, words=words)
