"""A local page that follows a running daemon. See docs/simulation.md."""
