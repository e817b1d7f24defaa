"""Sweeps over parameters, conjectures and optimal steps."""
