"""The demo: the samples streamed through a real broker and daemon. Every answer shown is the daemon's."""

from __future__ import annotations

import asyncio
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AsyncExitStack, aclosing
from dataclasses import replace
from itertools import islice
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from wugd.clients import render
from wugd.clients.client import Client
from wugd.clients.readers import Corpus, ReadOptions
from wugd.clients.samples import SAMPLES
from wugd.daemon import Config, Daemon
from wugd.learner import Word
from wugd.protocol import Snapshot

EVERY = 10
NEWS = 10
"""About how many lines of news an act prints."""

_LEADING = {"rules": 4, "repairs": 3, "alternations": 3}
_MORPHEME = re.compile("new morpheme|gained the|was reanalysed|took the lead")


class Act(NamedTuple):
    """A sample, how many of its commonest words are heard, and what to show and ask afterwards."""

    name: str
    title: str
    words: int
    tables: dict[str, int]
    wugs: tuple[tuple[str, str, str], ...]
    """A prompt, a base and features."""


ACTS = {
    "english": Act(
        "english",
        "English past tenses",
        360,
        {"rules": 3, "repairs": 3},
        (
            ("Every day I wug. Yesterday I", "wʌg", "PST"),
            ("Every day I rick. Yesterday I", "ɹɪk", "PST"),
            ("Every day I mot. Yesterday I", "mɑt", "PST"),
            ("Every day I spling. Yesterday I", "splɪŋ", "PST"),
        ),
    ),
    "turkish": Act(
        "turkish",
        "Turkish nouns",
        240,
        {"alternations": 3},
        (
            ("One vug, two", "vug", "NOM;PL"),
            ("One zøl, two", "zøl", "NOM;PL"),
            ("One pyʃ; from the pyʃ", "pyʃ", "ABL"),
            ("One dulo; in my dulos", "dulo", "PL;PSS1S;LOC"),
        ),
    ),
}


async def tour(
    acts: Sequence[Act], seconds: float, *, dashboard: bool, port: int | None, browser: bool
) -> None:
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 110)
    sys.setswitchinterval(0.0005)  # The learner shares this process with the broker and the display.
    async with AsyncExitStack() as exits:
        state = exits.enter_context(TemporaryDirectory(prefix="wugd-demo-"))
        daemon = await exits.enter_async_context(
            Daemon(Config(state=state, listen="127.0.0.1:0", every=EVERY))
        )
        client = await exits.enter_async_context(Client(daemon.url, learner=acts[0].name, timeout=60))
        console.print(
            Text.assemble(("wugd", "bold"), f" is listening at {daemon.url}. It knows no language yet.")
        )
        if dashboard:
            from wugd.clients.dashboard.launch import announce
            from wugd.clients.dashboard.server import serving

            viewer = await exits.enter_async_context(Client(daemon.url, learner=acts[0].name, wait=False))
            url = await exits.enter_async_context(serving(viewer, port))
            announce(url, browser)
        for act in acts:
            await _play(act, client.of(act.name), console, seconds / len(acts))
        await _wug_test(acts, client, console)
        if dashboard:
            console.print(Text(f"\nTeach it a word or try a wug of your own at {url} (Ctrl-C stops it)"))
            await daemon.wait()
        else:
            console.print(
                Text("\nNext: wugd demo --dashboard · wugd simulate english · wugd learn FILE", "dim")
            )


async def _play(act: Act, client: Client, console: Console, seconds: float) -> None:
    corpus = Corpus(SAMPLES[act.name], ReadOptions(ignore_morphs=True))
    words = [replace(word, count=1) for word in islice(corpus, act.words)]
    console.print()
    console.rule(Text(f"{act.title}, commonest first", "bold"), align="left", style="dim")
    snapshot: Snapshot = {}
    narrator, start = _Narrator(words), time.monotonic()
    questions = [{"lexeme": base, "features": features} for _, base, features in act.wugs]
    with Live(console=console, transient=True, auto_refresh=False) as live:
        async with aclosing(client.snapshots()) as snapshots:
            for heard in range(EVERY, len(words) + 1, EVERY):
                await client.feed(words[heard - EVERY : heard])
                snapshot = await anext(snapshots)
                for line in narrator.news(snapshot):
                    console.print(line, no_wrap=True, overflow="ellipsis")
                if console.is_terminal:
                    replies = await client.query("inflect", questions=questions)
                    guesses = [x["answer"][0]["form"] if x.get("answer") else "?" for x in replies]
                    live.update(_ticker(act, words[heard - 1], snapshot, guesses), refresh=True)
                await asyncio.sleep(start + seconds * heard / len(words) - time.monotonic())
    for table in _tables(act, snapshot):
        console.print()
        console.print(table)


class _Narrator:
    """Picks from each snapshot's changes one that is about the language, not about a word or two."""

    def __init__(self, words: Sequence[Word]) -> None:
        self._lexemes, self._total = {word.lexeme for word in words}, len(words)
        self._told: Counter[str] = Counter()
        self._due = 0.0

    def news(self, snapshot: Snapshot) -> Iterator[Text]:
        heard = snapshot["words"]
        leading = [
            x["text"]
            for key, rows in _LEADING.items()
            for x in snapshot[key][:rows]
            if _is_attested(x, heard)
        ]
        telling = [
            text
            for text in snapshot["changes"]
            if text not in self._told
            and "∅ → ∅" not in text
            and self._lexemes.isdisjoint(re.findall(r"\w+", text))
            and (_MORPHEME.search(text) or (text.startswith("new") and any(x in text for x in leading)))
        ]
        if telling and heard >= self._due:
            text = min(telling, key=lambda text: self._told[_kind(text)])
            self._told.update((text, _kind(text)))
            # The lines thin out as the words go by, since most of the news comes early.
            self._due = heard + (heard * self._total) ** 0.5 * 2 / NEWS - EVERY
            yield Text.assemble((f"{heard:>5} words  ", "cyan"), render.visible(text))


def _is_attested(item: Snapshot, heard: int) -> bool:
    """Whether a rule or a repair accounts for one word in twelve, or an alternation is fully explained."""
    return bool(item["explained"] == 1 if "explained" in item else 12 * item["hits"] >= heard)


def _kind(change: str) -> str:
    return "morpheme" if _MORPHEME.search(change) else change.partition(":")[0]


def _ticker(act: Act, word: Word, snapshot: Snapshot, guesses: Sequence[str]) -> RenderableType:
    lines = Table.grid(padding=(0, 2))
    heard = Text.assemble(("".join(word.form), "bold"), (f"  {word.lexeme} {';'.join(word.features)}", "dim"))
    lines.add_row(
        Text(f"{snapshot['words']:>5} words", "cyan"),
        ProgressBar(act.words, snapshot["words"], width=24),
        heard,
    )
    said = [Text.assemble(f"{x[1]} → ", (guess, "green")) for x, guess in zip(act.wugs, guesses, strict=True)]
    return Group(
        lines,
        Text.assemble(("  it guesses ", "dim"), Text("   ").join(said)),
        Text(),
        *_tables(act, snapshot)[:1],
    )


def _tables(act: Act, snapshot: Snapshot) -> list[RenderableType]:
    return [
        render.drawn(table.only(*table.columns[: 4 if table.key == "rules" else 3]), act.tables[table.key])
        for table in render.tables(snapshot)
        if table.key in act.tables
    ]


async def _wug_test(acts: Sequence[Act], client: Client, console: Console) -> None:
    console.print()
    console.rule(Text("The wug test: words it has never heard", "bold"), align="left", style="dim")
    grid = Table.grid(padding=(0, 2))
    grid.add_column(justify="right")
    for act in acts:
        for prompt, base, features in act.wugs:
            found = await client.of(act.name).inflect(base, features)
            best = Text(found[0].form, "bold green") if found else Text("no idea", "dim")
            others = ", ".join(f"{x.form} {x.score:.2f}" for x in found[1:3] if x.score >= 0.05)
            score = f"{found[0].score:.2f}" if found else ""
            grid.add_row(Text(prompt + " …"), best, Text(score), Text(others and f"or {others}", "dim"))
    console.print(grid)
