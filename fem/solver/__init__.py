"""Equilibrium of blocks of elements. Nothing here knows a kind of element by name."""
