"""A site's keys, its state after each stage, and the checks that it can be built."""
