"""Soil laws: (strain increment, old state) -> stress, new state, tangent."""
