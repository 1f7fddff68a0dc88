"""The errors that wugd raises on purpose."""

RAISED = "the learner raised"
"""How the report of a fault inside the learner begins."""


class WugdError(Exception):
    """Work failed, for a reason that the message gives in full."""


class Refusal(WugdError, ValueError):
    """An event, question or name was not accepted. Nothing was changed."""


def brief(value: object, most: int = 60) -> str:
    """A value as an error message quotes it: escaped and short."""
    text = repr(value[:most] if isinstance(value, str | bytes | list) else value)
    return text if len(text) <= most else text[: most - 1] + "…"


def raised(error: Exception) -> str:
    """The report of a fault inside the learner."""
    return f"{RAISED} {brief(error, 300)}"
