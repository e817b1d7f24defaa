"""The language that methods are written in. It builds statements, and is not trusted."""
