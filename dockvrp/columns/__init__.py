"""Column generation: a linear master that chooses among routes, and pricing that finds new ones."""

from .bound import lower_bound
from .diver import Diver
from .paper import paper_method
from .statistics import Statistics

__all__ = ["Diver", "Statistics", "lower_bound", "paper_method"]
