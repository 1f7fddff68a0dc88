"""Whole, unbounded views of a learner, as files for other programs."""
