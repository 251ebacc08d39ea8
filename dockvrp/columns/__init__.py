"""Column generation: a linear master that chooses among routes, and pricing that finds new ones."""

from .bound import lower_bound
from .diver import Diver
from .paper import paper_method
from .statistics import check_interval

__all__ = ["Diver", "check_interval", "lower_bound", "paper_method"]
