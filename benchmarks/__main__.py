"""Print every current figure: `python -m benchmarks [NAME…]`. WUGD_DATA names the public data."""

from __future__ import annotations

import importlib
import os
import pkgutil
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
SUPPORT = {"__main__", "harness", "languages"}


def main(names: list[str]) -> int:
    known = sorted({module.name for module in pkgutil.iter_modules([str(HERE)])} - SUPPORT)
    if unknown := set(names) - set(known):
        print(f"no benchmark called {min(unknown)}; there are: {', '.join(known)}", file=sys.stderr)
        return 2
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the command does.
    data = Path(os.environ.get("WUGD_DATA", HERE.parent.parent / "shared" / "data"))
    if not data.is_dir():
        print("the public data is absent, and what needs it is skipped: set WUGD_DATA", file=sys.stderr)
    for name in names or known:
        print(f"\n{name}")
        benchmark = importlib.import_module(f"benchmarks.{name}")
        for what, figure, target in benchmark.run(data if data.is_dir() else None):
            print(f"  {what:64} {figure:>24}   {target and 'target: ' + target}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
