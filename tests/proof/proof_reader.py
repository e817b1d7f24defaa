"""Reads a proof's LaTeX as a referee would, with no use of the code that wrote it.

A vector is read as one real variable. That loses nothing: two symmetric bilinear expressions in some
vectors agree in every dimension if they agree in dimension 1.
"""

import re

import sympy

GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
NAME = rf"(?:\\mathit{GROUP}|\\[A-Za-z]+|[A-Za-z])(?:_{GROUP})?'*"
CALL = rf"(?:\\nabla )?{NAME}(?:\^\{{\\top\}})?\((?:{NAME}|, )+\)"
TOKEN = re.compile(rf"{CALL}|{NAME}|[0-9]+(?:\.[0-9]+)?|\S")
RELATION = re.compile(r" (=|\\le|\\ge|\\approx|\\in) ")
LOOP = re.compile(r", \\quad \{(\w) = (\d+), \\dots, (\d+)\}$")
ENDS = {"", "+", "-", ",", ")", "}", r"\rVert", r"\rangle"}


def statements(tex):
    """Each displayed relation on one line, with loops unrolled."""
    found = []
    for body in re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", tex, re.S):
        for row in body.split(" \\\\\n"):
            if row.startswith(r"&\quad"):
                found[-1] += " " + re.sub(r"^&(\\quad )+", "", row)
            else:
                found.append(row.replace("&", "").strip())
    for line in found:
        line = re.sub(r"\\Big[lr]", " ", line).rstrip(",.")
        line = " ".join(line.split())
        if loop := LOOP.search(line):
            for k in range(int(loop[2]), int(loop[3]) + 1):
                index = rf"\{{{loop[1]}(?: \+ (\d+))?\}}"
                yield re.sub(index, lambda m, k=k: f"{{{k + int(m[1] or 0)}}}", line[: loop.start()])
        else:
            yield line


def tables(tex):
    """For each weight's symbol, its rows as (indices, cell)."""
    found = {}
    for columns, body in re.findall(r"\\begin\{longtable\}\{(c+).*?\n(.*?)\\end\{longtable\}", tex, re.S):
        header, *rows = (
            [cell.strip(" $").replace(r"\displaystyle ", "") for cell in line.split("&")]
            for line in re.findall(r"(\$.*) \\\\", body)
        )
        size = len(columns)
        place = next(k for k, cell in enumerate(header) if cell.startswith("\\"))
        groups = (row[k : k + size] for row in rows for k in range(0, len(row), size))
        found[header[place].split()[0]] = [(group[:place], group[place]) for group in groups if group[0]]
    return found


class Reader:
    """With `rounded`, what follows the sign for rounding is believed too."""

    def __init__(self, tex, rounded=False):
        tex = re.split(r"For\s+the\s+lower\s+bound", tex)[0]
        self.tables, self.meaning, self.conditions = tables(tex), {}, {}
        self.identity = next(statements(re.split(r"gives\s+the\s+identity", tex)[1]))
        for line in statements(tex):
            left, *rest = RELATION.split(line)
            if line == self.identity or not rest:
                continue
            relation, right = rest[:2]
            if relation == r"\in" and "argmin" in right:
                self.meaning[rf"\nabla {right.split()[-1]}({left})"] = self.meaning[f"g_{{{left}}}"] = "0"
            elif relation == r"\in":
                self.meaning[f"g_{{{right[right.index('(') + 1 : -1]}}}"] = left
            elif call := re.fullmatch(r"([IJKUVW])\((.*)\)", left):
                self.conditions[call[1]] = (call[2].split(", "), right)
            elif relation == "=" or (rounded and relation == r"\approx"):
                self.meaning.setdefault(left, right)

    def residual(self):
        left, right = self.identity.split(" = ")
        return sympy.expand(self.read(left) - self.read(right))

    def read(self, tex):
        stack = ["", *reversed(TOKEN.findall(tex))]
        value = self.sum(stack)
        assert stack == [""], (tex, stack)
        return value

    def sum(self, stack):
        total = 0 if stack[-1] == "-" else self.product(stack)
        while stack[-1] in ("+", "-"):
            total += (1 if stack.pop() == "+" else -1) * self.product(stack)
        return total

    def product(self, stack):
        value = self.power(stack)
        while stack[-1] not in ENDS:
            operation = stack.pop() if stack[-1] in (r"\cdot", "/") else ""
            value *= self.power(stack) ** (-1 if operation == "/" else 1)
        return value

    def power(self, stack):
        value = self.atom(stack)
        if stack[-1] == "^":
            stack.pop()
            value **= self.atom(stack)
        return value

    def until(self, stack, closing):
        value = self.sum(stack)
        assert stack.pop() == closing
        return value

    def atom(self, stack):
        token = stack.pop()
        if closing := {"(": ")", "{": "}", r"\lVert": r"\rVert"}.get(token):
            return self.until(stack, closing)
        if token == r"\langle":
            return self.until(stack, ",") * self.until(stack, r"\rangle")
        if token == r"\frac":
            return self.atom(stack) / self.atom(stack)
        if token == r"\sqrt":
            return sympy.sqrt(self.atom(stack)).evalf(30)
        if token.startswith(r"\sum_"):
            indices, weight, term = token[6:-1].split(","), stack.pop(), stack.pop()
            rows = self.tables[weight]
            return sum(self.read(y) * self.read(bound(term, indices, values)) for values, y in rows)
        if token[0].isdigit():
            return sympy.Rational(token)
        if token[0] in self.conditions and token[1:2] == "(":
            variables, tex = self.conditions[token[0]]
            return self.read(bound(tex, variables, token[2:-1].split(", ")))
        if token in self.meaning:
            return sympy.expand(self.read(self.meaning[token]))
        return sympy.Symbol(token, positive=token in ("L", "R", "M", r"\Delta"))


def bound(tex, variables, values):
    """`tex` with `values` for the one-letter `variables`."""
    table = dict(zip(variables, values, strict=True))
    return re.sub(r"\\[A-Za-z]+|[A-Za-z]", lambda match: table.get(match[0], match[0]), tex)
