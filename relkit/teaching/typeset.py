"""LaTeX for the lines of a derivation, in the plain dialect that JupyterLab, GitHub and the book share."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

WIDTH = 62  # of a line, in characters of mathematics


class _Textbook(LatexPrinter):
    """Writes R′(t) and Hₙ as a textbook does."""

    def _print_Derivative(self, derivative: sp.Derivative) -> str:
        call = derivative.expr
        if (
            isinstance(call, AppliedUndef)
            and set(call.args) == set(derivative.variables)
            and len(call.args) == 1
        ):
            name = self._print(sp.Symbol(call.func.__name__))
            return f"{{{name}}}{chr(39) * len(derivative.variables)}({self._print(call.args[0])})"
        return super()._print_Derivative(derivative)

    def _print_harmonic(self, number: sp.harmonic, exp: str | None = None) -> str:
        order = f"^{{({self._print(number.args[1])})}}" if len(number.args) > 1 else ""
        text = f"H_{{{self._print(number.args[0])}}}{order}"
        return rf"\left({text}\right)^{{{exp}}}" if exp else text

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        return _joined([self._print(term) for term in _terms(total)])

    def _print_Mul(self, product: sp.Mul) -> str:
        """Set constants before an integral or sum, not under it as one tall fraction."""
        large = [f for f in product.args if isinstance(f, sp.Integral | sp.Sum)]
        front = sp.Mul(*(f for f in product.args if f not in large))
        if len(large) != 1 or front.has(sp.Integral, sp.Sum, sp.Limit):
            return super()._print_Mul(product)
        sign, front = ("- ", -front) if front.could_extract_minus_sign() else ("", front)
        shown = (
            ""
            if front == 1
            else rf"\left({self._print(front)}\right)"
            if front.is_Add
            else self._print(front)
        )
        return f"{sign}{shown} {self._print(large[0])}"


def _terms(total: sp.Expr) -> list[sp.Expr]:
    """Return the terms of a sum from the simplest up, a positive one first: 1 − x + x²/2."""
    terms = sorted(sp.Add.make_args(total), key=lambda term: (_rank(term), sp.default_sort_key(term)))
    if len(terms) == 2 and (terms[0].is_Number and terms[1].is_Symbol and terms[1].is_integer):
        return terms[::-1]
    first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
    return [first, *(term for term in terms if term is not first)]


def _rank(term: sp.Expr) -> tuple[bool, int]:
    factors = [f.as_base_exp() for f in sp.Mul.make_args(term) if not f.is_Number]
    size = sum((1 + sp.count_ops(base)) * (abs(power) if power.is_Integer else 2) for base, power in factors)
    return term.has(sp.Integral, sp.Sum), size


def _joined(terms: list[str]) -> str:
    return " ".join(term if i == 0 or term.startswith("-") else f"+ {term}" for i, term in enumerate(terms))


def latex(expression: Any) -> str:
    """Return the LaTeX for an expression."""
    return _Textbook({"ln_notation": True}).doprint(expression)


def rows(expression: sp.Expr) -> list[str]:
    """Return the LaTeX for an expression, a long sum being broken between its terms."""
    lines: list[list[str]] = [[]]
    used = 0.0
    for term in _terms(expression):
        width = _width(term) + 2
        if lines[-1] and used + width > WIDTH:
            lines.append([""])
            used = 0
        lines[-1].append(latex(term))
        used += width
    return [_joined(line) for line in lines]


def _width(e: sp.Basic) -> float:
    """Estimate how many characters wide an expression will be when typeset."""
    if isinstance(e, sp.Integral | sp.Sum):
        return _width(e.function) + 5 * len(e.limits)
    if isinstance(e, sp.exp) or (e.is_Pow and not e.exp.is_negative):
        base, power = e.as_base_exp()
        return _width(base) + 2 * base.is_Add + 0.7 * _width(power)
    if e.is_Mul or e.is_Pow or e.is_Rational:
        below = [1 / f for f in sp.Mul.make_args(e) if f.is_Pow and f.exp.is_negative]
        above = [f for f in sp.Mul.make_args(e) if not (f.is_Pow and f.exp.is_negative)]
        sizes = [
            sum(len(str(abs(f.p))) if f.is_Rational else _width(f) + 2 * f.is_Add for f in side)
            for side in (above, below)
        ]
        return max(sizes)
    return sum(map(_width, e.args)) + (2 * len(e.args) - 2 if e.is_Add else 3) if e.args else 1.2


def prose(text: str, width: int = 88) -> list[str]:
    """Return the LaTeX for a sentence, as rows. What stands between dollar signs is mathematics."""
    lines: list[list[str]] = [[]]
    used = 0
    for word in re.findall(r"(?:\$[^$]+\$|\S)+", text):
        size = len(re.sub(r"\\[a-zA-Z]+", "x", word).translate(str.maketrans("", "", "${}^_"))) + 1
        if lines[-1] and used + size > width:
            lines.append([])
            used = 0
        lines[-1].append(word)
        used += size
    return [_sentence(" ".join(line)) for line in lines]


_SPECIAL = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "<": r"\lt ", ">": r"\gt "} | {
    c: "\\" + c for c in "%&#_{}$"
}


def _sentence(text: str) -> str:
    pieces = re.split(r"(\$[^$]+\$|[\\^~<>%&#_{}$])", text)
    return "".join(
        (_SPECIAL.get(piece) or f"{{{piece[1:-1]}}}") if i % 2 else rf"\text{{{piece}}}"
        for i, piece in enumerate(pieces)
        if piece
    )


def title(name: Any) -> str:
    """Return the LaTeX for the name of a quantity: words are set upright, and anything else is LaTeX."""
    if not isinstance(name, str):
        return latex(name)
    return _sentence(name) if re.fullmatch(r"[A-Za-z][A-Za-z0-9 ,'-]+[A-Za-z0-9]|.*\$.*", name) else name
