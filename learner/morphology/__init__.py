"""Morphs, their order and their classes (Albro 1997; Manning 1998)."""

from wugd.learner.morphology.morphology import Morphology

__all__ = ["Morphology"]
