"""Phonology from allomorphs (Ermolaeva 2018; Manning 1998; Koskenniemi)."""

from wugd.learner.phonology.realisation import Realisation
from wugd.learner.phonology.stage import Phonology

__all__ = ["Phonology", "Realisation"]
