"""Diagrams along walls and beams, and curves over the stages."""
