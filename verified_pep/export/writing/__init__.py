"""The parts of a written proof. Formulas are made once, in LaTeX, and the other forms are read from that."""
