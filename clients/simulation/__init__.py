"""Simulated children: what they hear, how they are tested, and the report. See docs/simulation.md."""
