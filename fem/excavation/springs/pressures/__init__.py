"""Each stage's springs: the pressure at rest, the modulus and both limits, and the warnings that go with them."""
