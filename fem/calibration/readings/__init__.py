"""Monitoring files as `Readings`: sources -> blocks -> layouts -> surveys -> profiles and forces by stage."""
