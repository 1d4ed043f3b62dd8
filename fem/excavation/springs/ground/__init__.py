"""The ground beside a spring wall: its soils, its water and its stresses, point by point."""
