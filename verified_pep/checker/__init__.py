"""Trusted: the certificate format, and the verification of both bounds."""
