"""Kill the daemon, the broker and the feeder at seeded random moments of a feed."""

from __future__ import annotations

import random
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from benchmarks.daemon.processes import MOSQUITTO, Mosquitto, Process, Serve, wait_until
from benchmarks.daemon.streams import tokens, vocabulary, write_words
from benchmarks.harness import WUGD, Row, wugd
from wugd.state import learner_names
from wugd.state.store import Store

_RATE = 1000


@dataclass(frozen=True)
class Outcome:
    kills: Counter[str]
    words: int
    lost: int
    repeated: int
    in_order: bool
    same_grammar: bool


def disturbed_feed(folder: Path, *, mosquitto: bool, kills: int, types: int, seed: int) -> Outcome:
    """The embedded broker dies with its daemon. Some kills come during the recovery from the last."""
    chance = random.Random(seed)
    words = _RATE * (kills + 1)
    file = write_words(folder / "words.txt", tokens(vocabulary(types, seed), words, seed))
    state = folder / "state"
    with ExitStack() as stack:
        victims: dict[str, Process] = {}
        url = None
        if mosquitto:
            victims["broker"] = broker = stack.enter_context(Mosquitto(folder)).ready()
            url = broker.url
        victims["daemon"] = daemon = stack.enter_context(Serve(state, url, "--every", 500)).ready()
        feed = (*WUGD, "feed", file, "--broker", daemon.url, "--rate", _RATE, "--timeout", 120)
        victims["feeder"] = feeder = stack.enter_context(Process(folder / "feed.log", *feed))
        order = (list(victims) * kills)[:kills]
        chance.shuffle(order)
        for number, name in enumerate(order):
            if not number or chance.random() < 0.75:
                stored = _stored(state)
                wait_until(lambda known=stored: _stored(state) > known, f"words after kill {number}")
            time.sleep(chance.uniform(0, 0.4))
            if gone := [victim for victim in victims.values() if not victim.alive]:
                raise RuntimeError(f"{gone[0].log.stem} ended before kill {number + 1}: {gone[0].output}")
            victims[name].kill()
            victims[name].start()
        if feeder.process.wait(120 + kills):
            raise RuntimeError(f"the feed failed: {feeder.output}")
        grammar = wugd("show", "--json", "--broker", daemon.url, "--timeout", 60).output
    with Store.open(state, "default") as store:
        lines: list[int] = []
        while page := store.events(len(lines)):
            lines += [int(event["origin"].rpartition(":")[2]) for event in page]
    different = len(set(lines))
    same = grammar == wugd("learn", file, "--json").output
    return Outcome(
        Counter(order), words, words - different, len(lines) - different, lines == sorted(lines), same
    )


def _stored(state: Path) -> int:
    if not learner_names(state):
        return 0
    with Store.open(state, "default") as store:
        return store.length()


def run(data: Path | None) -> Iterator[Row]:
    for name in ("embedded broker", "Mosquitto") if MOSQUITTO else ("embedded broker",):
        with tempfile.TemporaryDirectory() as folder:
            got = disturbed_feed(Path(folder), mosquitto=name == "Mosquitto", kills=50, types=2000, seed=7)
        kills = ", ".join(f"{victim} {count}" for victim, count in sorted(got.kills.items()))
        yield f"{name}: {got.words:,} words; killed {kills}", f"{got.lost} lost, {got.repeated} twice", "0, 0"
        same = got.in_order and got.same_grammar
        yield (
            f"{name}: order and grammar against an undisturbed run",
            "equal" if same else "DIFFERENT",
            "equal",
        )
