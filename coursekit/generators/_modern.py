"""Two generators in wide use today, taken from NumPy."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from coursekit import _checks
from coursekit._types import Floats, Integers
from coursekit.generators import _seeding
from coursekit.generators._base import UniformGenerator
from coursekit.generators._linear import MOST_STREAMS, LinearGenerator, Stream
from coursekit.generators._seeding import Seed


class MT19937(UniformGenerator):
    """The Mersenne Twister, with 32-bit outputs and period 2**19937 - 1.

    It is seeded as in its authors' ``init_genrand``, so it matches C++'s ``std::mt19937``.
    Python's ``random.seed`` fills the state in another way. Each float is one output over 2**32.

    Parameters
    ----------
    seed : int or sequence of int
        From 0 to 2**32 - 1; or a full state: 624 words, and perhaps the position among them.

    References
    ----------
    Matsumoto and Nishimura (1998), "Mersenne Twister", ACM Transactions on Modeling and Computer
    Simulation 8.

    Examples
    --------
    >>> MT19937(seed=5489).raw(2)
    array([3499211612,  581869302])
    """

    _WORDS = 624

    def __init__(self, seed: Seed) -> None:
        super().__init__(2**32)
        self._words = cast(Any, np.random.MT19937(0))  # NumPy types its state too narrowly
        if _checks.is_sequence(seed):
            full = [*seed, self._WORDS] if len(seed) == self._WORDS else seed
            *key, position = _seeding.read_state(full, [2**32] * self._WORDS + [self._WORDS + 1])
            _seeding.warn_if_zero(key)
            self._words.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": position}}
        else:
            # NumPy's old RandomState is the one that still seeds with init_genrand.
            old = np.random.RandomState(_checks.integer("seed", seed, low=0, high=2**32 - 1))
            self._words.state = old.get_state(legacy=False)

    @property
    def state(self) -> tuple[int, ...]:
        """The 624 words and the position. As a seed, it continues the sequence."""
        state = self._words.state["state"]
        return (*state["key"].tolist(), state["pos"])

    def __repr__(self) -> str:
        return "<MT19937>"

    def _integers(self, count: int) -> Integers:
        return self._words.random_raw(count).view(np.int64)

    def period(self) -> int:
        """Return 2**19937 - 1, the prime after which the generator is named."""
        return 2**19937 - 1 if any(self.state[: self._WORDS]) else 1

    def split(self, count: int) -> list[Stream]:
        """Return ``count`` streams that start 2**128 steps apart, the one jump that NumPy offers.

        The generator itself is left where the first stream begins.
        """
        walker, streams = MT19937(self.state), []
        for _ in range(_checks.integer("count", count, low=1, high=MOST_STREAMS)):
            streams.append(Stream(MT19937(walker.state), 2**127))
            walker._words = walker._words.jumped()
        return streams


class PCG64(LinearGenerator):
    """NumPy's default generator: a 128-bit LCG whose state is scrambled into 64-bit outputs.

    Each float is the top 53 bits of one output, exactly as in ``numpy.random.default_rng``.

    Parameters
    ----------
    seed : int or pair of int
        At least 0; or a full state: that of the LCG, and its odd increment.

    See Also
    --------
    PlainPCG64 : The same, written out.

    Examples
    --------
    >>> PCG64(seed=1).random() == np.random.default_rng(1).random()
    True
    """

    def __init__(self, seed: Seed) -> None:
        super().__init__(2**64)
        if _checks.is_sequence(seed):
            x, increment = _seeding.pcg_state(seed)
            words: Any = np.random.PCG64(0)
            words.state = words.state | {"state": {"state": x, "inc": increment}}
        else:
            words = np.random.PCG64(_checks.integer("seed", seed, low=0))
        self._generator: Any = np.random.Generator(words)

    @property
    def state(self) -> tuple[int, int]:
        """The LCG's state and its increment. As a seed, it continues the sequence."""
        state = self._generator.bit_generator.state["state"]
        return state["state"], state["inc"]

    def __repr__(self) -> str:
        return f"PCG64(seed={self.state})"

    def _integers(self, count: int) -> Integers:
        return self._generator.bit_generator.random_raw(count)

    def _floats(self, count: int) -> Floats:
        return self._generator.random(count)

    def _advance(self, steps: int) -> None:
        self._generator.bit_generator.advance(steps % self.period())

    def period(self) -> int:
        """Return 2**128: the LCG inside has a full period."""
        return 2**128
