"""Fields as pictures, along lines, and in a window."""
