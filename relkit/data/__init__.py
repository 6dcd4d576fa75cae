"""Life data, the estimates made from it, file readers and the bundled data sets."""

from relkit.data import datasets
from relkit.data.fits import Fit, fit_exponential, fit_weibull
from relkit.data.life_data import LifeData
from relkit.data.life_file import read_life_data
from relkit.data.mtbf import mtbf_interval
from relkit.data.nonparametric import KaplanMeier, kaplan_meier
from relkit.data.parts_file import read_parts
from relkit.data.records import read_records

__all__ = [
    "Fit",
    "KaplanMeier",
    "LifeData",
    "datasets",
    "fit_exponential",
    "fit_weibull",
    "kaplan_meier",
    "mtbf_interval",
    "read_life_data",
    "read_parts",
    "read_records",
]
