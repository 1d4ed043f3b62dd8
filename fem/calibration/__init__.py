"""Fitting a spring wall to a finite-element run, or to readings from the site."""
