"""Processes that can be simulated by iterating an equation.

>>> from coursekit import processes
>>> processes.slotted_buffer(batches=[3, 0, 4, 1], size=3).content
array([3, 2, 3, 3])
"""

from coursekit.processes._arrivals import poisson_arrivals, thinned_arrivals
from coursekit.processes._buffer import Buffer, BufferLaw, buffer_theory, slotted_buffer
from coursekit.processes._flows import Stocks, epidemic, stock_and_flow
from coursekit.processes._inventory import inventory_cost, inventory_theory
from coursekit.processes._ruin import Ruin, ruin_path, ruin_theory

__all__ = [
    "Buffer",
    "BufferLaw",
    "Ruin",
    "Stocks",
    "buffer_theory",
    "epidemic",
    "inventory_cost",
    "inventory_theory",
    "poisson_arrivals",
    "ruin_path",
    "ruin_theory",
    "slotted_buffer",
    "stock_and_flow",
    "thinned_arrivals",
]
