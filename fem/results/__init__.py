"""What a run gives back: plain values, and the files that keep them."""
