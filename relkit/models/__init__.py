"""Lifetimes, and the systems that are built from them."""

from .distributions import Exponential, Lognormal, Weibull, from_scipy
from .hazard import Hazard
from .lifetime import Lifetime
from .mixtures import mixture
from .periodic import Periodic
from .simulation import simulate
from .stress import arrhenius, stressed
from .systems import k_of_n, parallel, series

__all__ = [
    "Exponential",
    "Hazard",
    "Lifetime",
    "Lognormal",
    "Periodic",
    "Weibull",
    "arrhenius",
    "from_scipy",
    "k_of_n",
    "mixture",
    "parallel",
    "series",
    "simulate",
    "stressed",
]
