"""The parts of a site's section. The ground and the water are read from `model/site_parts/state.py`."""
