"""Sizes past which input is refused at once. All are far above real use."""

MODEL_BYTES = 5_000_000
TABLE_BYTES = 50_000_000
MESH_BYTES = 1_000_000_000
CELLS = 2_000_000
STAGES = 500
STEPS = 10_000
SWEEP_ROWS = 100_000
MAGNITUDE = 1e20  # of any number in a model: keeps products of inputs clear of overflow
