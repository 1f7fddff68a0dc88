"""The work of `wugd feed`."""

from __future__ import annotations

import math
import os
from contextlib import ExitStack, closing
from typing import Any

from wugd.clients.cli.reading import Input
from wugd.clients.cli.served import Served
from wugd.clients.cli.terminal import progress, tell
from wugd.clients.client import producer_for
from wugd.clients.producer import Delivery, Producer
from wugd.clients.readers import ReadError
from wugd.clients.readers.errors import counted
from wugd.clients.resume import Journal, journal_folder
from wugd.protocol import WugdError

_FIRST_CONTACT_SECONDS, _PATIENCE_SECONDS = 10.0, 60.0


def send(
    words: Input, broker: str | None, name: str, source: str | None, rate: float | None, timeout: float | None
) -> None:
    follow = words.corpus.options.follow
    patience = timeout or (math.inf if follow else _PATIENCE_SECONDS)
    with ExitStack() as stack:
        stack.enter_context(words.until_stopped())
        served = stack.enter_context(closing(Served(broker, name, timeout or _FIRST_CONTACT_SECONDS)))
        settings, segments = words.learner()
        store_id = served.call(served.client.query("open", settings=settings, segments=segments))["id"]
        journal = None if source else _journal(words, store_id)
        named = source or (journal.source if journal else f"run-{os.urandom(16).hex()}")
        seq = served.call(served.client.query("open", source=named))["seq"]
        if journal:
            stack.callback(journal.close)
            journal.start(seq)
        producer = producer_for(served.client, named, seq, rate, patience)
        delivery = _deliver(words, served, producer, journal, seq if source else 0)
        served.close()
        words.sum_up(journal)
        for reason in delivery.refused:
            tell(f"refused: {reason}")
        earlier = f"; {source} had {seq:,} already" if source and seq else ""
        tell(f"stored {counted(delivery.stored, 'word')}{earlier}")
        if journal and not follow:
            # The last act: a feed that is killed at any earlier moment resumes, and repeats nothing.
            journal.finish()


def _deliver(
    words: Input, served: Served, producer: Producer, journal: Journal | None, skip: int
) -> Delivery:
    served.enter(producer.running())
    with progress("feeding", words.corpus.size) as advance:

        def put(batch: list[dict[str, Any]]) -> None:
            served.call(producer.put(batch))
            advance(words.corpus.position, producer.delivery.stored)

        try:
            words.pour(put, producer.batch_size, journal, skip)
        except ReadError:
            served.call(producer.finish())
            raise
        return served.call(producer.finish())


def _journal(words: Input, store_id: str) -> Journal | None:
    try:
        return words.journal(journal_folder(), store_id)
    except (WugdError, OSError, RuntimeError) as error:
        tell(
            f"this feed cannot be resumed if it is interrupted: {error}. Set XDG_STATE_HOME, or use --source"
        )
        return None
