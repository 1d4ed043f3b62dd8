"""Running one problem by every method that applies, and saying where they differ."""
