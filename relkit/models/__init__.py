"""Lifetimes, and the systems that are built from them."""

from .distributions import Exponential, Lognormal, Weibull, from_scipy
from .hazard import Hazard
from .lifetime import Lifetime
from .mixtures import mixture
from .network import from_paths
from .periodic import Periodic
from .repair import repairable
from .simulation import simulate
from .standby import standby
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
    "from_paths",
    "from_scipy",
    "k_of_n",
    "mixture",
    "parallel",
    "repairable",
    "series",
    "simulate",
    "standby",
    "stressed",
]
