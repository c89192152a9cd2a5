"""Closed forms, equilibria and reproduction numbers."""

from .chance import final_size_distribution
from .reproduction import basic_reproduction_number, reproduction_number

__all__ = ["basic_reproduction_number", "final_size_distribution", "reproduction_number"]
