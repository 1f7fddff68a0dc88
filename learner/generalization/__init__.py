"""Minimal generalization (Albright & Hayes 1999)."""

from wugd.learner.generalization.generalizer import Candidate, Generalizer

__all__ = ["Candidate", "Generalizer"]
