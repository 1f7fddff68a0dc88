"""`wugd dashboard`."""

from __future__ import annotations

from typing import Annotated

from wugd.clients.cli import options as o

Port = Annotated[
    int | None, o.option("N", "The page's port; 0 is any. Default: 8765, if it is free.", min=0, max=65535)
]
Open = Annotated[bool, o.flag("--open/--no-open", "Open the page in a browser. Default: open.")]


def dashboard(
    broker: o.Broker = None,
    learner: o.LearnerName = "default",
    port: Port = None,
    browser: Open = True,
    timeout: o.Timeout = 10,
) -> None:
    """Serve a local page that shows a running daemon's learners, live."""
    import asyncio

    from wugd.clients.cli.terminal import tell
    from wugd.clients.client import Client
    from wugd.clients.dashboard.launch import announce, run_until_stopped
    from wugd.clients.dashboard.server import serving

    async def show() -> None:
        client = Client(broker, learner=learner, timeout=timeout, wait=False, notify=tell)
        async with client, serving(client, port) as url:
            announce(url, browser)
            await asyncio.Event().wait()

    run_until_stopped(show())
