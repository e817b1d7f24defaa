"""A checked certificate as a proof, a function or a picture. Not trusted."""
