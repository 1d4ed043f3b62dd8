"""Meshes: arrays and named sets, their files, and the cuts that joints need."""
