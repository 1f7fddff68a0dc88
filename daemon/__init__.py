"""The MQTT service and the embedded broker.

The names in `__all__` are public; the modules behind them are not.
"""

from wugd.daemon.config import Config
from wugd.daemon.service import Daemon

__all__ = ["Config", "Daemon"]
