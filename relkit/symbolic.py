"""Closed forms for the reliability and the mean life of a model.

A reliability is kept as a sum of terms c · factor(t) · exp(−exponent(t)). Pivoting, convolving and
integrating all turn such sums into others, term by term, so sympy never has to search for an integral.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import sympy as sp

from .models.distributions import Exponential, Lognormal, Weibull, as_lifetime
from .models.hazard import Hazard
from .models.lifetime import Lifetime
from .models.mixtures import Mixture
from .models.remaining import Remaining
from .models.repair import Repairable
from .models.standby import Standby
from .models.structure import Algebra, Structure
from .models.systems import KOutOfN
from .numerics.arguments import non_negative, parameter

__all__ = ["mttf", "reliability"]

MAX_TERMS = 2_500  # eleven unlike parts in parallel have 2,047
MAX_WORK = 60_000  # terms handled on the way to one formula
MAX_INTEGER = 10**4000  # Python refuses to print one that is much longer
MAX_SHAPE_DENOMINATOR = 100

Terms = dict[tuple[sp.Expr, sp.Expr], sp.Expr]  # (factor, exponent): c
T = sp.Dummy("t", positive=True)
ZERO, ONE = sp.S.Zero, sp.S.One
ALWAYS: Terms = {(ONE, ZERO): ONE}


class _NoFormula(Exception):
    """The reason why a model gets no formula."""


def reliability(model: Any, t: Any) -> sp.Expr:
    """Return R(t) as a formula.

    Parameters
    ----------
    model : Lifetime
        Its parameters may be symbols or numbers. A float is read as it was typed: 0.1 is 1/10.
        Different symbols are taken to have different values.
    t : sympy expression or number

    Raises
    ------
    ValueError
        If no closed form is known, or it would run to thousands of terms.

    Examples
    --------
    >>> import relkit as rk
    >>> lam, t = sp.symbols("lambda t", positive=True)
    >>> reliability(rk.k_of_n(2, *[rk.Exponential(rate=lam)] * 3), t)
    3*exp(-2*lambda*t) - 2*exp(-3*lambda*t)
    """
    life, time = as_lifetime(model, "model"), _exact(parameter("t", t, non_negative))
    return _answer(lambda: _formula(_Solver().survival(life), time), "reliability(t)")


def mttf(model: Any) -> sp.Expr:
    """Return the mean time to failure as a formula, or as an exact number.

    Parameters
    ----------
    model : Lifetime
        Its parameters may be symbols or numbers. A float is read as it was typed: 0.1 is 1/10.

    Raises
    ------
    ValueError
        If no closed form is known, or it would run to thousands of terms.

    Examples
    --------
    >>> import relkit as rk
    >>> lam = sp.Symbol("lambda", positive=True)
    >>> mttf(rk.parallel(*[rk.Exponential(rate=lam)] * 3))
    11/(6*lambda)
    >>> mttf(rk.Weibull(shape=2, scale=1000))
    500*sqrt(pi)
    """
    life = as_lifetime(model, "model")
    return _answer(lambda: _shortest(_Solver().mean(life)), "mttf()")


def _answer(find: Callable[[], sp.Expr], method: str) -> sp.Expr:
    try:
        formula = find()
        if any(max(abs(x.p), x.q) > MAX_INTEGER for x in formula.atoms(sp.Rational)):
            raise _NoFormula("its exact numbers would be too long to print")
        return formula
    except (_NoFormula, RecursionError) as error:
        reason = error if isinstance(error, _NoFormula) else "it is nested too deeply"
        raise ValueError(
            f"found no closed form for this model: {reason}. With numbers for its parameters, "
            f"model.{method} gives the value numerically"
        ) from None


class _Solver:
    """The work on one formula. It is counted, so that a hopeless formula is given up soon."""

    def __init__(self) -> None:
        self.work = 0

    def spend(self, work: int, terms: int = 0) -> None:
        self.work += work
        if self.work > MAX_WORK or terms > MAX_TERMS:
            raise _NoFormula("the formula would be too long to be of use")

    def tidy(self, value: sp.Expr) -> sp.Expr:
        """Factorise a coefficient, so that one which is zero vanishes."""
        if value.is_Rational:
            return value
        self.spend(int(sp.count_ops(value)) * (1 + 3 ** len(value.free_symbols) // 5) + 20)
        return sp.factor(value)

    def collect(self, terms: Iterable[tuple[sp.Expr, sp.Expr, sp.Expr]]) -> Terms:
        """Add up terms, each given as (c, factor, exponent)."""
        alike = defaultdict(list)
        for c, factor, exponent in terms:
            alike[factor, exponent].append(c)
            self.spend(1, len(alike))
        sums = {key: self.tidy(sp.Add(*cs)) if len(cs) > 1 else cs[0] for key, cs in alike.items()}
        return {key: c for key, c in sums.items() if c != 0}

    def add(self, *weighted: tuple[Any, Terms]) -> Terms:
        return self.collect((weight * c, *key) for weight, terms in weighted for key, c in terms.items())

    def multiply(self, a: Terms, b: Terms) -> Terms:
        return self.collect((c * d, f * g, x + y) for (f, x), c in a.items() for (g, y), d in b.items())

    def pivot(self, part: Terms, works: Terms, failed: Terms) -> Terms:
        return self.add((1, failed), (1, self.multiply(part, self.add((1, works), (-1, failed)))))

    def survival(self, life: Lifetime) -> Terms:
        """Return R(t)."""
        if isinstance(life, Structure):
            return life._fold(self.survival, self.join)
        if isinstance(life, Exponential):
            return {(ONE, _rate(life) * T): ONE}
        if isinstance(life, Weibull):
            return {(ONE, (T / _exact(life.scale)) ** _shape(life.shape)): ONE}
        if isinstance(life, Lognormal):
            score = sp.log(T / _exact(life.median)) / _exact(life.sigma)
            return {(sp.erfc(score / sp.sqrt(2)), ZERO): sp.S.Half}
        if isinstance(life, Hazard) and isinstance(life.rate, sp.Expr):
            return {(ONE, _accumulated(_exact(life.rate))): ONE}
        if isinstance(life, Remaining):
            return self.after(self.survival(life.life), _exact(life.age))
        if isinstance(life, Standby):
            return self.standby(life)
        if isinstance(life, Repairable):
            return self.repairable(life)
        raise _NoFormula(f"none is known for {life!r}")

    def join(self, system: Structure, parts: list[Terms]) -> Terms:
        if isinstance(system, Mixture):
            return self.add(*zip(_weights(system), parts, strict=True))
        alike = all(part == parts[0] for part in parts)
        if isinstance(system, KOutOfN) and system.k < len(parts) and (system.k > 1 or alike):
            return self.vote(system.k, parts)
        return system._combine(parts, Algebra(self.pivot, lambda works, fails: ALWAYS if works else {}))

    def vote(self, k: int, parts: list[Terms]) -> Terms:
        """Return Σ (−1)^(j−k) C(j−1, k−1) Sⱼ over j ≥ k, where Sⱼ adds the products of j parts each."""
        n, sums = len(parts), defaultdict(dict, {0: ALWAYS})
        if all(part == parts[0] for part in parts):
            for j in range(1, n + 1):
                sums[j] = self.add((sp.Rational(n - j + 1, j), self.multiply(sums[j - 1], parts[0])))
                self.spend(j // 50)  # the binomial coefficients grow long
        else:
            for seen, part in enumerate(parts, 1):
                for j in range(seen, max(0, k - (n - seen) - 1), -1):
                    sums[j] = self.add((1, sums[j]), (1, self.multiply(sums[j - 1], part)))
        return self.add(*(((-1) ** (j - k) * math.comb(j - 1, k - 1), sums[j]) for j in range(k, n + 1)))

    def after(self, terms: Terms, age: sp.Expr) -> Terms:
        """Return R(age + t)/R(age)."""
        shifted, survivors = [], _formula(terms, age)
        for (factor, exponent), c in terms.items():
            used, later = exponent.subs(T, age), exponent.subs(T, T + age)
            gained = exponent if not (exponent / T).expand().has(T) else later - used
            for piece in sp.Add.make_args(sp.expand(factor.subs(T, T + age), deep=False)):
                constant, varying = piece.as_independent(T, as_Add=False)
                shifted.append((c * constant * sp.exp(-used) / survivors, varying, gained))
        return self.collect(shifted)

    def convolve(self, a: Terms, b: Terms) -> Terms:
        """Return ∫ a(s) b(t − s) ds from 0 to t, by partial fractions of the Laplace transforms."""

        def pieces() -> Iterable[tuple[sp.Expr, sp.Expr, sp.Expr]]:
            for (c, m, x), (d, n, y) in itertools.product(_erlangs(a), _erlangs(b)):
                size = c * d * math.factorial(m) * math.factorial(n)
                if x == y:
                    yield size / math.factorial(m + n + 1), T ** (m + n + 1), (x * T).expand()
                    continue
                for i, j, rate, gap in ((m, n, x, y - x), (n, m, y, x - y)):
                    for r in range(i + 1):
                        share = sp.Rational((-1) ** r * math.comb(j + r, r), math.factorial(i - r))
                        yield size * share / gap ** (j + r + 1), T ** (i - r), (rate * T).expand()

        return self.collect(pieces())

    def density(self, terms: Terms) -> Terms:
        return self.collect(
            (c * weight, T**power, (rate * T).expand())
            for c, n, rate in _erlangs(terms)
            for weight, power in ((rate, n), (-n, max(n - 1, 0)))
        )

    def standby(self, life: Standby) -> Terms:
        """Follow the density of the time at which each spare is called on."""
        total = self.survival(life.parts[0])
        if len(life.parts) == 1 or life.switch == 0:
            return total
        called = self.density(total)
        for place, spare in enumerate(map(self.survival, life.parts[1:]), 2):
            alive = self.multiply(called, {(ONE, _exact(life.idle_rate) * T): ONE})
            started = self.add((_exact(life.switch), alive))
            total = self.add((1, total), (1, self.convolve(started, spare)))
            if place < len(life.parts):
                called = self.add((1, called), (-1, alive), (1, self.convolve(started, self.density(spare))))
        return total

    def repairable(self, life: Repairable) -> Terms:
        rate, repair = _exact(life.rate), _exact(life.repair_rate)
        if life.k == life.n or repair == 0 or rate == 0:
            return self.vote(life.k, [{(ONE, rate * T): ONE}] * life.n)
        if life.n - life.k > 1:
            raise _NoFormula(f"R(t) needs the roots of a polynomial of degree {life.n - life.k + 1}")
        total = (life.n + life.k) * rate + repair
        gap = sp.sqrt(sp.expand(total**2 - 4 * life.n * life.k * rate**2))
        return {(ONE, (total - s * gap) / 2 * T): (gap + s * total) / (2 * gap) for s in (1, -1)}

    def mean(self, life: Lifetime) -> sp.Expr:
        """Return the MTTF, from the parts' own where that is enough."""
        if isinstance(life, KOutOfN) and len(life.parts) == 1:
            return self.mean(life.parts[0])
        if isinstance(life, Lognormal):
            return _exact(life.median) * sp.exp(_exact(life.sigma) ** 2 / 2)
        if isinstance(life, Mixture):
            return self.weighted_mean(_weights(life), life.parts)
        if isinstance(life, Standby):
            return self.weighted_mean(self.chances_of_running(life), life.parts)
        if isinstance(life, Repairable):
            return self.repairable_mean(life)
        age = ZERO
        if isinstance(life, Remaining):
            age, life = _exact(life.age), life.life
        terms = self.survival(life)
        if (ONE, ZERO) in terms:  # some units last for ever
            return sp.oo
        curved = sum(any(power.has(T) for power in exponent.atoms(sp.Pow)) for _, exponent in terms)
        self.spend(400 * curved)  # each takes an exact root
        areas = [c * _area(*key, age) for key, c in terms.items()]
        return sp.Add(*areas) / _formula(terms, age) if age else sp.Add(*areas)

    def weighted_mean(self, weights: list[sp.Expr], parts: Iterable[Lifetime]) -> sp.Expr:
        self.spend(len(weights))
        return sp.Add(*(w * self.mean(part) for w, part in zip(weights, parts, strict=True) if w != 0))

    def chances_of_running(self, life: Standby) -> list[sp.Expr]:
        """Return the chance that each unit of a standby system ever runs."""
        switch, idle, n = _exact(life.switch), _exact(life.idle_rate), len(life.parts)
        if idle == 0:
            return [switch**i for i in range(n)]
        rates = [_rate(part) for part in life.parts]
        if 0 in rates:
            return [ONE] + [ZERO] * (n - 1) if rates[0] == 0 or switch == 0 else [ONE] * n
        # Entry m is the chance that the next spare is called on, and that m given spares are then alive.
        called, chances = [rates[0] / (rates[0] + m * idle) for m in range(n)], [ONE]
        for rate in rates[1:]:
            chances.append(switch * called[1])
            self.spend(len(called))
            called = [
                self.tidy(called[m] - called[m + 1] * (1 - switch * rate / (rate + m * idle)))
                for m in range(len(called) - 1)
            ]
        return chances

    def repairable_mean(self, life: Repairable) -> sp.Expr:
        """Add the mean times from first having j units down to first having j + 1 down."""
        rate, repair, stage, total = _exact(life.rate), _exact(life.repair_rate), ZERO, ZERO
        if rate == 0:
            return sp.oo
        for down in range(life.n - life.k + 1):
            stage = sp.expand((1 + min(down, life.crews) * repair * stage) / ((life.n - down) * rate))
            self.spend(100 * len(sp.Add.make_args(stage)))
            total += stage
        return sp.together(total)


def _accumulated(rate: sp.Expr) -> sp.Expr:
    """Return Λ(t) for a rate that is a sum of powers, exponentials, sines and cosines of a + b·t."""
    total, u = ZERO, sp.Dummy()
    for term in sp.Add.make_args(sp.expand_mul(rate.xreplace(dict.fromkeys(rate.free_symbols, T)))):
        c, f = term.as_independent(T, as_Add=False)
        inner, power = (f.args[0], ONE) if isinstance(f, sp.Function) else f.as_base_exp()
        slope = inner.diff(T)
        if not f.has(T):
            total += term * T
            continue
        if slope.has(T) or power.has(T) or f.func not in (sp.Dummy, sp.Pow, sp.exp, sp.sin, sp.cos):
            raise _NoFormula(f"none is known for the integral of the rate {_shown(term)}")
        table = {sp.exp: sp.exp(u), sp.sin: -sp.cos(u), sp.cos: sp.sin(u)}
        integral = table.get(f.func, sp.log(abs(u)) if power == -1 else u ** (power + 1) / (power + 1))
        total += c / slope * (integral.subs(u, inner) - integral.subs(u, inner.subs(T, 0)))
    return total


def _area(factor: sp.Expr, exponent: sp.Expr, start: sp.Expr) -> sp.Expr:
    """Return the integral of factor · exp(−exponent) from `start` to infinity."""
    (n,), powers = _powers(factor), _powers(exponent)
    if len(powers) == 1:
        ((shape, a),) = powers.items()
        order = (n + 1) / shape
        if start:
            return sp.uppergamma(order, a * start**shape) / shape / a**order
        if order == 1:
            return 1 / (a * shape)
        bases = (x.as_base_exp() for x in sp.Mul.make_args(sp.factor_terms(a)))
        return sp.gamma(1 + order) / (n + 1) * sp.Mul(*(base ** (-power * order) for base, power in bases))
    if n == 0 and set(powers) == {1, 2}:
        a, root = powers[1], sp.sqrt(powers[2])
        return (
            sp.sqrt(sp.pi) / (2 * root) * sp.exp((a / root) ** 2 / 4) * sp.erfc(a / root / 2 + root * start)
        )
    raise _NoFormula(f"none is known for the integral of {_shown(factor * sp.exp(-exponent))}")


def _powers(expression: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Write an expression as a sum of c·tⁿ, and return {n: c}."""
    found = defaultdict(list)
    for term in sp.Add.make_args(expression):
        rest = [x for x in sp.Mul.make_args(term) if x is not T]
        if any(x.has(T) for x in rest) or not term.has(T):
            c, n = sp.expand_power_base(term, force=True).as_coeff_exponent(T)
        else:
            c, n = sp.Mul(*rest), ONE
        if c.has(T) or n.is_negative:
            raise _NoFormula(f"none is known for an integral with {_shown(term)} in it")
        found[n].append(c)
    return {n: sp.Add(*cs) for n, cs in found.items()}


def _erlangs(terms: Terms) -> Iterable[tuple[sp.Expr, int, sp.Expr]]:
    """Give each term as the (c, n, rate) of c·tⁿ·exp(−rate·t)."""
    for (factor, exponent), c in terms.items():
        rate = (exponent / T).expand()
        if rate.has(T) or not factor.is_polynomial(T):
            raise _NoFormula("R(t) of a standby system has one only if it is built of constant rates")
        yield c, int(sp.degree(factor, T)), rate


def _formula(terms: Terms, t: sp.Expr) -> sp.Expr:
    """Write the sum out at time t, with each exponential once."""
    groups = defaultdict(list)
    for (factor, exponent), c in terms.items():
        groups[exponent].append(c * factor.xreplace({T: t}))
    return sp.Add(*(sp.Add(*group) * sp.exp(-x.xreplace({T: t})) for x, group in groups.items()))


def _shortest(formula: sp.Expr) -> sp.Expr:
    """Return the formula factorised, if that is cheap to find and shorter."""
    if len(formula.args) > 30 or len(formula.free_symbols) > 4 or sp.count_ops(formula) > 60:
        return formula
    rational = formula.free_symbols and formula.is_rational_function()
    return min(sp.factor(formula) if rational else sp.factor_terms(formula), formula, key=sp.count_ops)


def _shown(expression: sp.Expr) -> str:
    return str(expression.xreplace({T: sp.Symbol("t", positive=True)}))


def _exact(value: Any) -> sp.Expr:
    """Replace each float by the short fraction that it stands for: 0.1 by 1/10, and 1/24 by 1/24."""

    def fraction(x: float) -> sp.Expr:
        guesses = [Fraction(f"{x:.12g}"), Fraction(x).limit_denominator(10_000)]
        guesses += [1 / Fraction(f"{1 / x:.12g}")] if abs(x) > 1e-300 else []
        return sp.Rational(next((g for g in guesses if abs(g - x) <= 2 * math.ulp(x)), Fraction(repr(x))))

    expression = sp.sympify(value, strict=True)
    return expression.xreplace({x: fraction(float(x)) for x in expression.atoms(sp.Float)})


def _rate(life: Any) -> sp.Expr:
    given = vars(life)["_given_mttf"]
    return _exact(life.rate) if given is None else 1 / _exact(given)


def _shape(value: Any) -> sp.Expr:
    shape = _exact(value)
    if shape.is_Rational and shape.q > MAX_SHAPE_DENOMINATOR:
        raise _NoFormula(f"shape={value} is too long for exact powers; give two decimals or a symbol")
    return shape


def _weights(life: Mixture) -> list[sp.Expr]:
    weights = [_exact(weight) for weight in life.weights]
    total = sp.Add(*weights)
    return [weight / total for weight in weights]
