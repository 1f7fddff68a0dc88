"""Measuring whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

WUGD = (sys.executable, "-m", "wugd.clients.cli")

Row = tuple[str, str, str]
"""What was measured, the figure with its unit, and the target."""


@dataclass(frozen=True)
class Measured:
    """A finished process: its output, wall and CPU seconds, and peak resident memory."""

    output: str
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(*command: object) -> Measured:
    """Run a command to its end. Raises if it fails.

    A small process starts it, since a child's peak memory is never less than its parent's size.
    """
    with tempfile.NamedTemporaryFile("r") as figures:
        call = [sys.executable, "-I", "-S", __file__, figures.name, *map(str, command)]
        done = subprocess.run(call, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        if done.returncode:
            raise RuntimeError(f"{command} exited {done.returncode}: {done.stderr[-500:]}")
        return Measured(done.stdout, *map(float, figures.read().split()))


def wugd(*arguments: object) -> Measured:
    """Run the command line."""
    return measure(*WUGD, *arguments)


def _launch(figures: str, *command: str) -> int:
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    seconds, unit = time.perf_counter() - start, 1e6 if sys.platform == "darwin" else 1e6 / 1024
    Path(figures).write_text(f"{seconds} {usage.ru_utime + usage.ru_stime} {usage.ru_maxrss / unit}")
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_launch(*sys.argv[1:]))
