"""The tools with which a lesson derives, checks, draws and sets exercises."""

from .checks import check
from .derivation import Derivation, DerivationError
from .diagrams import diagram
from .exercise import Exercise
from .probability import probability_plot
from .sliders import explore, slider
from .style import COLORS, figure, still
from .summary import write_summary

__all__ = [
    "COLORS",
    "Derivation",
    "DerivationError",
    "Exercise",
    "check",
    "diagram",
    "explore",
    "figure",
    "probability_plot",
    "slider",
    "still",
    "write_summary",
]
