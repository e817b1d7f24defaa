"""The verified-pep command."""
