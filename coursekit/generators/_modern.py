"""Two generators in wide use today, taken from NumPy."""

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.generators._base import UniformGenerator


class MT19937(UniformGenerator):
    """The Mersenne Twister, with 32-bit outputs and period 2**19937 - 1.

    It is seeded as in its authors' ``init_genrand``, so it matches C++'s ``std::mt19937``.
    Python's ``random.seed`` fills the state in another way. Each float is one output over 2**32.

    Parameters
    ----------
    seed : int
        From 0 to 2**32 - 1.

    Examples
    --------
    >>> MT19937(seed=5489).raw(2)
    array([3499211612,  581869302])
    """

    def __init__(self, seed: int) -> None:
        super().__init__(2**32)
        self._seed = _checks.integer("seed", seed, low=0, high=2**32 - 1)
        # NumPy's old RandomState is the one that still seeds with init_genrand.
        state = np.random.RandomState(self._seed).get_state(legacy=False)
        self._words = np.random.MT19937(0)
        self._words.state = state  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"<MT19937 started from seed {self._seed}>"

    def _integers(self, count: int) -> Integers:
        return self._words.random_raw(count).view(np.int64)


class PCG64(UniformGenerator):
    """NumPy's default generator: a 128-bit LCG whose state is scrambled into 64-bit outputs.

    Each float is the top 53 bits of one output, exactly as in ``numpy.random.default_rng``.

    Parameters
    ----------
    seed : int
        At least 0.

    Examples
    --------
    >>> PCG64(seed=1).random() == np.random.default_rng(1).random()
    True
    """

    def __init__(self, seed: int) -> None:
        super().__init__(2**64)
        self._seed = _checks.integer("seed", seed, low=0)
        self._generator = np.random.Generator(np.random.PCG64(self._seed))

    def __repr__(self) -> str:
        return f"<PCG64 started from seed {self._seed}>"

    def _integers(self, count: int) -> Integers:
        return self._generator.bit_generator.random_raw(count)

    def _floats(self, count: int) -> Floats:
        return self._generator.random(count)
