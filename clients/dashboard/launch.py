"""Opening the page, and running until the user stops it."""

from __future__ import annotations

import asyncio
import os
import signal
import sys
import threading
import webbrowser
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any


def announce(url: str, browser: bool) -> None:
    """Print the page's address, and open it if there is a screen: a text browser would take the terminal."""
    print(f"The dashboard is at {url} (Ctrl-C stops it)", flush=True)
    screen = (
        sys.platform in ("darwin", "win32") or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys()
    )
    if browser and screen:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def run_until_stopped(work: Coroutine[Any, Any, None]) -> None:
    """Run to the end, or until SIGINT or SIGTERM, which leave every `async with` in good order."""

    async def guarded() -> None:
        task = asyncio.ensure_future(work)
        with suppress(NotImplementedError):
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
        await task

    # aiomqtt needs the selector loop, which on Windows is not the default.
    runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop)
    with suppress(KeyboardInterrupt, asyncio.CancelledError), runner:
        runner.run(guarded())
