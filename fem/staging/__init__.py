"""`analysis = "fe"`: from a model on a mesh to blocks of elements, and through its stages."""
