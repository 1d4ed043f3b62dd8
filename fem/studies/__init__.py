"""Many runs at once: sweeps, and the published studies that are recipes on the same machinery."""
