"""Counting the work that a sampler does."""

from __future__ import annotations

from dataclasses import dataclass

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Floats
from coursekit.generators import Rng, as_rng, uniforms


@dataclass(frozen=True, repr=False)
class Cost(Result):
    """The work done per draw: totals counted over a run, divided by the number of draws.

    Building a table is not included, as it is done once.

    Attributes
    ----------
    uniforms : float
        Values taken from the generator.
    comparisons : float
        Tests whose result depends on those values.
    evaluations : float
        Densities, probabilities or distribution functions worked out, and not read from a table.
    transcendentals : float
        Logarithms, exponentials, powers, sines and cosines, apart from those in an evaluation.
    """

    uniforms: float
    comparisons: float
    evaluations: float
    transcendentals: float

    def operations(self, per_evaluation: float = 0) -> float:
        """Price a draw by a rule of thumb: 50 operations a uniform, 100 a transcendental.

        Parameters
        ----------
        per_evaluation : float
            The price of one evaluation, which depends on its formula. A comparison costs 1.

        Examples
        --------
        >>> Cost(uniforms=2, comparisons=1, evaluations=1, transcendentals=0).operations(100)
        201.0
        """
        price = _checks.between("per_evaluation", per_evaluation, 0, 1e100)
        cheap = self.comparisons + price * self.evaluations
        return 50 * self.uniforms + 100 * self.transcendentals + cheap


class Meter:
    """A sampler's supply of uniforms, and the tally of its work.

    The array code adds up, draw by draw, what the plain loop does with the same uniforms. Where
    that takes extra work, it is done only if ``counting`` is set.
    """

    def __init__(self, rng: Rng, counting: bool = False) -> None:
        self._rng, self.counting = as_rng(rng), counting
        self.uniforms = self.comparisons = self.evaluations = self.transcendentals = 0

    def take(self, count: int) -> Floats:
        """Return the next ``count`` uniforms."""
        self.uniforms += count
        return uniforms(self._rng, count)

    def rows(self, count: int, width: int) -> Floats:
        """Return a row of ``width`` successive uniforms for each of ``count`` draws."""
        return self.take(count * width).reshape(count, width)

    def per_draw(self, draws: int) -> Cost:
        """Return the tally divided by the number of draws."""
        totals = (self.uniforms, self.comparisons, self.evaluations, self.transcendentals)
        return Cost(*(int(total) / draws for total in totals))
