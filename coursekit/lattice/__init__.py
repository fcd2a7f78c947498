"""The lattice of a linear congruential generator: its planes, and the spectral test.

>>> from coursekit import generators, lattice
>>> lattice.planes(generators.named("randu", seed=1), dim=3).count
15
"""

from coursekit.lattice._planes import (
    Planes,
    count_planes,
    lattice_modulus,
    marsaglia_bound,
    occupied_levels,
    planes,
    tuples,
)
from coursekit.lattice._spectral import SpectralTest, spectral_test, worst_merit
from coursekit.lattice._survey import merit_table
from coursekit.lattice._zoom import corner_points

__all__ = [
    "Planes",
    "SpectralTest",
    "corner_points",
    "count_planes",
    "lattice_modulus",
    "marsaglia_bound",
    "merit_table",
    "occupied_levels",
    "planes",
    "spectral_test",
    "tuples",
    "worst_merit",
]
