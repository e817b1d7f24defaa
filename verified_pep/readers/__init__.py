"""Users' files of steps, matrices and points, as exact numbers."""
