"""Named methods, written in the modelling language."""
