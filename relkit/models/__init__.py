"""Lifetimes, and the systems that are built from them."""

from .distributions import Exponential, Lognormal, Weibull, from_scipy
from .lifetime import Lifetime
from .mixtures import mixture
from .simulation import simulate
from .systems import k_of_n, parallel, series

__all__ = [
    "Exponential",
    "Lifetime",
    "Lognormal",
    "Weibull",
    "from_scipy",
    "k_of_n",
    "mixture",
    "parallel",
    "series",
    "simulate",
]
