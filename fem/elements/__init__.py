"""Elements, in blocks that all answer the same few calls."""
