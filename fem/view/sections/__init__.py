"""A site or a mesh drawn to scale."""
