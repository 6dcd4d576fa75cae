"""The laboratory of the course: a numerical route to every result that a lesson derives.

>>> import relkit as rk
>>> pump = rk.Exponential(mttf=1000)
>>> round(rk.parallel(pump, pump).mttf())
1500
"""

from .models import *  # noqa: F403
from .numerics.errors import AccuracyError  # noqa: F401
