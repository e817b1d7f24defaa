"""From numerical solutions to exact candidates. Only the checker turns a candidate into a bound."""
