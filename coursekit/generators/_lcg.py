"""The linear congruential generator."""

from __future__ import annotations

import numpy as np

from coursekit import _checks
from coursekit._types import Integers
from coursekit.generators import _affine, _periods
from coursekit.generators._base import integer_type
from coursekit.generators._linear import LinearGenerator
from coursekit.generators._periods import HullDobell

_FEW = 16  # up to this many values, the plain loop beats the array form


class LCG(LinearGenerator):
    """The linear congruential generator x ← (a x + c) mod m, exact for any modulus.

    Parameters
    ----------
    a, c : int
        The multiplier and the increment, at least 0. With ``c = 0`` the generator is called
        multiplicative.
    m : int
        The modulus, at least 1.
    seed : int
        The starting state x0, at least 0, taken modulo m. The first output is x1.

    Warns
    -----
    CourseWarning
        If a multiplicative generator starts at 0, where it stays for ever.

    See Also
    --------
    named : RANDU, minstd and others, by name.
    coursekit.lattice.spectral_test : How good a multiplier is.

    Examples
    --------
    >>> generator = LCG(a=7, c=7, m=10, seed=7)
    >>> generator.raw(5)
    array([6, 9, 0, 7, 6])
    >>> generator.period()
    4
    >>> LCG(a=16807, c=0, m=2**31 - 1, seed=1).jump(9_999).raw()
    1043618065
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        self._a, self._c, m = _affine.parameters(a, c, m)
        super().__init__(m)
        self._state = _checks.integer("seed", seed, low=0) % m
        if self._state == 0 and self._c % m == 0:
            _checks.warn(
                f"seed {_checks.shown(seed)} puts this multiplicative generator in state 0, "
                "so every output will be 0; use a seed from 1 to m - 1"
            )

    @property
    def a(self) -> int:
        """The multiplier."""
        return self._a

    @property
    def c(self) -> int:
        """The increment."""
        return self._c

    @property
    def state(self) -> int:
        """The last output, or the seed if there has been none."""
        return self._state

    def __repr__(self) -> str:
        return f"LCG(a={self.a}, c={self.c}, m={self.m}, seed={self.state})"

    def _integers(self, count: int) -> Integers:
        a, c, m, x = self._a, self._c, self._m, self._state
        if count > _FEW and _affine.fits_in_words(m):
            outputs: Integers = _affine.next_block(x, count, a, c, m).view(integer_type(m))
        else:
            states = []
            for _ in range(count):
                x = (a * x + c) % m
                states.append(x)
            outputs = np.array(states, dtype=integer_type(m))
        self._state = int(outputs[-1])
        return outputs

    def _advance(self, steps: int) -> None:
        self._state = _affine.advance(self._state, steps, self.a, self.c, self.m)

    def period(self) -> int:
        """Return the length of the cycle that the current state leads to, without running it.

        Raises
        ------
        ValueError
            If the answer needs the factors of a number that is too hard to factorise.

        Examples
        --------
        >>> LCG(a=65539, c=0, m=2**31, seed=1).period() == 2**29
        True
        """
        return _periods.period(self.a, self.c, self.m, self.state)

    def hull_dobell(self) -> HullDobell:
        """Return the verdict of `hull_dobell` on this generator's parameters.

        Examples
        --------
        >>> LCG(a=5, c=3, m=16, seed=1).hull_dobell().full_period
        True
        """
        return _periods.hull_dobell(self.a, self.c, self.m)
