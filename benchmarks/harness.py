"""Measuring whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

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
    """Run a command to its end. Raises if it fails."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode:
            raise RuntimeError(f"{command} exited {process.returncode}: {err.read().decode()[-500:]}")
        unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return Measured(out.read().decode(), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


def wugd(*arguments: object) -> Measured:
    """Run the command line."""
    return measure(*WUGD, *arguments)
