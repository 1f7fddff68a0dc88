"""The `wugd` command. Each command imports what it needs when it runs, so that starting is quick."""

from __future__ import annotations

import gc
import io
import os
import sys
from typing import Annotated

import typer

from wugd.clients.cli import ask, dashboard, demo, export, feed, learn, serve, show, simulate, status, watch
from wugd.clients.cli.terminal import tell

app = typer.Typer(
    name="wugd",
    help="Learn a language's morphology and phonology one word at a time.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

for command in (
    demo.demo,
    serve.serve,
    feed.feed,
    watch.watch,
    learn.learn,
    show.show,
    ask.inflect,
    ask.segment,
    ask.parse,
    ask.rate,
    export.export,
    show.audit,
    simulate.simulate,
    dashboard.dashboard,
    status.status,
    serve.passwd,
):
    # A question's feature may start with a minus, as -pl does.
    app.command(context_settings=ask.DASHES if command.__module__ == ask.__name__ else None)(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"wugd {version('wugd')}")
        except PackageNotFoundError:
            print("wugd, from a checkout that is not installed")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line. Exits 0 on success, 1 when the work failed and 2 on a wrong call."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A learner is millions of small long-lived objects and few cycles: frequent collections find nothing.
    gc.set_threshold(50_000, 10, 10)
    # Its matrices are small: NumPy's threads would only spin, on cores that other learners need.
    for library in ("OPENBLAS", "MKL", "OMP"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    try:
        app(prog_name="wugd")
    except Exception as error:
        from wugd.clients.readers import ReadError
        from wugd.protocol import WugdError

        if not isinstance(error, WugdError | ReadError | OSError) or os.environ.get("WUGD_TRACEBACK"):
            raise
        tell(f"error: {error}")
        sys.exit(1)
    finally:
        gc.freeze()  # The last collection, at exit, would walk the whole learner.
