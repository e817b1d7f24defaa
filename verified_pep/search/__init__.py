"""The search for a certificate: which solves and roundings to try, and when to stop."""
