"""`wugd demo`."""

from __future__ import annotations

from typing import Annotated

import typer

from wugd.clients.cli import options as o
from wugd.clients.cli.dashboard import Open, Port


def demo(
    sample: Annotated[
        str | None, typer.Argument(metavar="[SAMPLE]", help="english or turkish. Default: both.")
    ] = None,
    dashboard: Annotated[bool, o.flag("--dashboard", "Show it on the live page too, until stopped.")] = False,
    seconds: Annotated[
        float | None,
        o.option("S", "Spread the words over this long. Default: 6, or 40 on the page.", min=0, max=86400),
    ] = None,
    port: Port = None,
    browser: Open = True,
) -> None:
    """Watch a daemon learn English and Turkish, and give it a wug test."""
    from wugd.clients.dashboard.launch import run_until_stopped
    from wugd.clients.samples.tour import ACTS, tour

    if sample is not None and sample not in ACTS:
        raise typer.BadParameter(f"there is no demo of {sample!r}; choose from {', '.join(ACTS)}")
    acts = [ACTS[sample]] if sample else list(ACTS.values())
    pace = (40 if dashboard else 6) if seconds is None else seconds
    run_until_stopped(tour(acts, pace, dashboard=dashboard, port=port, browser=browser))
