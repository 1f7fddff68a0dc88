"""The event log, checkpoints and history of one learner, in SQLite.

The names in `__all__` are public; the modules behind them are not.
"""

from wugd.state.errors import StoreError
from wugd.state.folder import learner_names
from wugd.state.history import load_learner

__all__ = ["StoreError", "learner_names", "load_learner"]
