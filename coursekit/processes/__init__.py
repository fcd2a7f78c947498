"""Processes that can be simulated by iterating an equation.

>>> from coursekit import processes
>>> processes.slotted_buffer(batches=[3, 0, 4, 1], size=3).content
array([3, 2, 3, 3])
"""

from coursekit.processes._buffer import Buffer, slotted_buffer

__all__ = ["Buffer", "slotted_buffer"]
