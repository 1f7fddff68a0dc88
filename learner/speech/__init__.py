"""Speaking and understanding: every stage answers as one."""

from wugd.learner.speech.speaker import Speaker

__all__ = ["Speaker"]
