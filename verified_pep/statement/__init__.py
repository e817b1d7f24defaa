"""Trusted: exact numbers, forms, classes of functions, and a worst-case problem as data."""
