"""Numerical guesses: a statement as a semidefinite program, and its solvers. Not trusted."""
