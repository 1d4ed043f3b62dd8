"""What kh, strips and the ground's shape do to the active and passive limits, by plane wedges.

`coulomb` is the wedge of level ground, on which `seismic` and `strip_loads` build. `culmann` searches the real surface,
over the `slices` of a `grid`, and `shaped_ground` turns its forces into limits.
"""
