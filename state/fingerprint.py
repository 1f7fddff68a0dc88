"""A name for the learner's code. A checkpoint is valid only for the code that wrote it."""

from __future__ import annotations

import hashlib
import unicodedata
from pathlib import Path

import wugd.learner


def _fingerprint() -> str:
    digest = hashlib.blake2b(unicodedata.unidata_version.encode(), digest_size=12)
    for path in sorted(Path(wugd.learner.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


# Taken at import, so that an upgrade under a running daemon does not relabel that daemon's checkpoints.
CODE = _fingerprint()
