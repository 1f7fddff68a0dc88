"""`wugd status`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from wugd.clients.cli import options as o
from wugd.clients.cli.terminal import print_json, print_table, tell


def status(
    json: o.Json = False,
    state: o.State = None,
    broker: o.Broker = None,
    learner: Annotated[str | None, o.option("NAME", "Only this learner.")] = None,
    timeout: o.Timeout = 10,
) -> None:
    """List the learners with their words, rate and lag, and each daemon's memory."""
    from contextlib import closing

    from wugd.protocol import WugdError

    if state is not None and broker is not None:
        raise typer.BadParameter("give --state or --broker, not both")
    if state is None:
        from wugd.clients.cli.served import Served

        with closing(Served(broker, "default", timeout)) as served:
            daemons = served.call(served.client.status())
    else:
        from wugd.state import learner_names
        from wugd.state.summary import summary

        if not state.is_dir():
            raise WugdError(f"there is no state folder {state}")
        daemons = [{"learners": [summary(state, name) for name in learner_names(state)]}]
    for daemon in daemons:
        daemon["learners"] = [x for x in daemon["learners"] if learner in (None, x["name"])]
        if json:
            print_json(daemon)
        else:
            _print_daemon(daemon)


def _print_daemon(daemon: dict[str, Any]) -> None:
    from datetime import timedelta

    if "daemon" in daemon:
        uptime = timedelta(seconds=int(daemon["uptime"]))
        print(
            f"daemon {daemon['daemon']}: process {daemon['pid']}, up {uptime}, "
            f"memory {daemon['memory'] / 1e6:.0f} MB, a snapshot every {daemon['every']} words"
        )
    counts = ("words", "types", "rate", "lag", "set_aside")
    rows = [
        (x["name"], *(f"{x[key]:,.0f}" for key in counts), "yes" if x["loaded"] else "no")
        for x in daemon["learners"]
        if "error" not in x
    ]
    print_table(
        ("learner", "words", "types", "rate (words/s)", "lag (events)", "set aside", "in memory"), rows
    )
    for figures in daemon["learners"]:
        if "error" in figures:
            tell(figures["error"])
