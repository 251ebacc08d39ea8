"""Column generation: a master on HiGHS that chooses among routes, and pricing that finds new ones."""

from .bound import lower_bound
from .enumeration import exact
from .generator import Generator
from .paper import paper_method

__all__ = ["Generator", "exact", "lower_bound", "paper_method"]
