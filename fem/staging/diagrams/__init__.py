"""The diagrams of beams and walls: smooth shear, and the pressures on both faces."""
