"""The spectral test: how far apart the planes of a congruential generator can be."""

from __future__ import annotations

import math
from dataclasses import dataclass

from coursekit import _checks
from coursekit._display import Result
from coursekit.lattice._reduction import Basis, dot, shortest_vector

# Hermite's constant γ to the power dim. It says how good the best of all lattices is.
_HERMITE_POWERS = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3, 7: 64, 8: 256}
_LARGEST_MODULUS_BITS = 512


@dataclass(frozen=True, repr=False)
class SpectralTest(Result):
    """The widest family of parallel planes that holds all tuples of successive outputs.

    Attributes
    ----------
    dim : int
        The length of the tuples.
    nu_squared : int
        The squared length ν² of the normal, exactly.
    normal : tuple of int
        A shortest non-zero h with h[0] + h[1] a + h[2] a² + … ≡ 0 mod m.
    spacing : float
        The distance 1/ν between neighbouring planes, in the unit cube.
    merit : float
        ν over the largest ν that any lattice of m points could have: from 0 (bad) to 1.
    """

    dim: int
    nu_squared: int
    normal: tuple[int, ...]
    spacing: float
    merit: float


def checked_dim(dim: int, name: str = "dim") -> int:
    """Return ``dim`` if it is a dimension in which the best possible lattice is known."""
    return _checks.integer(name, dim, low=min(_HERMITE_POWERS), high=max(_HERMITE_POWERS))


def checked_modulus(m: int) -> int:
    """Return ``m`` if it is a modulus whose lattice is quick to reduce."""
    m = _checks.integer("the modulus m", m, low=1)
    if m > 2**_LARGEST_MODULUS_BITS:
        raise ValueError(
            f"the modulus m must be at most 2**{_LARGEST_MODULUS_BITS}, got {_checks.shown(m)}"
        )
    return m


def best_nu(m: int, dim: int) -> float:
    """Return √γ m^(1/dim), which no lattice of m points exceeds."""
    return math.pow(math.sqrt(_HERMITE_POWERS[dim]) * m, 1 / dim)


def normals_basis(a: int, m: int, dim: int) -> Basis:
    """Return a basis of the vectors h with h[0] + h[1] a + h[2] a² + … ≡ 0 mod m."""
    basis = [[int(i == j) for j in range(dim)] for i in range(dim)]
    for i, row in enumerate(basis):
        row[0] = -pow(a, i, m) if i else m
    return basis


def spectral_test(a: int, m: int, dim: int) -> SpectralTest:
    """Find, exactly, the widest gap between planes that hold all the tuples of an LCG.

    Parameters
    ----------
    a : int
        The multiplier. The increment only shifts the lattice, so it plays no part.
    m : int
        The modulus of the lattice, at most 2**512. It is the generator's modulus when the period
        is m or m - 1; for other generators see `lattice_modulus`.
    dim : int
        The length of the tuples, from 2 to 8.

    See Also
    --------
    worst_merit : The lowest merit over several dimensions.
    planes : The planes of one generator, with its seed.

    References
    ----------
    Knuth, The Art of Computer Programming, volume 2, section 3.3.4.

    Examples
    --------
    >>> spectral_test(a=65539, m=2**31, dim=3)
    SpectralTest(dim=3, nu_squared=118, normal=(9, -6, 1), spacing=0.0920575, merit=0.00750112)
    """
    a = _checks.integer("the multiplier a", a, low=0)
    m, dim = checked_modulus(m), checked_dim(dim)
    normal = shortest_vector(normals_basis(a, m, dim))
    nu_squared = dot(normal, normal)
    nu = math.sqrt(nu_squared)
    return SpectralTest(dim, nu_squared, normal, spacing=1 / nu, merit=nu / best_nu(m, dim))


def worst_merit(a: int, m: int, max_dim: int = 8) -> float:
    """Return the lowest merit that `spectral_test` finds in dimensions 2 to ``max_dim``.

    Examples
    --------
    >>> round(worst_merit(a=65, m=1021), 5)
    0.69069
    """
    dims = range(2, checked_dim(max_dim, "max_dim") + 1)
    return min(spectral_test(a, m, dim).merit for dim in dims)
