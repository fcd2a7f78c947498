"""Three ways to get a narrower interval from the same number of evaluations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._arrays import BELOW_ONE
from coursekit._formulas import OfArrays
from coursekit._types import Floats
from coursekit.estimation import Interval
from coursekit.generators import Rng, as_rng
from coursekit.montecarlo._blocks import (
    Moments,
    block_sizes,
    checked_dim,
    on_rows,
    uniform_rows,
    warn_if_all_zero,
)
from coursekit.variates import Sampler, SamplerLike, as_sampler

_FEW_CONTRIBUTORS = 30


@dataclass(frozen=True, repr=False)
class Reduced(Interval):
    """An interval, and how much its method gained.

    Attributes
    ----------
    gain : float
        How many times as many evaluations plain sampling would need for the same width. It is
        measured on the same run. Below 1, the method did harm.
    """

    gain: float


def _reduced(
    moments: Moments, mean: float, variance: float, plain: float, confidence: float
) -> Reduced:
    found = moments.interval(mean, variance, confidence)
    gain = plain / variance if variance > 1e-14 * plain else math.inf if plain else 1.0
    return Reduced(found.estimate, found.low, found.high, confidence, float(gain))


def antithetic(
    function: Callable[[Floats], ArrayLike], dim: int, size: int, rng: Rng, confidence: float = 0.95
) -> Reduced:
    """Estimate the mean of a function of uniforms, from pairs of points u and 1 - u.

    It gains if the function rises or falls steadily in each coordinate. ``size`` is the number of
    evaluations, two to a pair. The other arguments are those of `integral`, on the unit cube.

    Examples
    --------
    >>> round(antithetic(np.exp, dim=1, size=100_000, rng=1).gain)
    31
    """
    evaluate, confidence = on_rows("function", function), _checks.confidence_level(confidence)
    moments, pairs = Moments(), _checks.integer("size", size, low=4) // 2
    for u in uniform_rows(pairs, checked_dim(dim), rng):
        first, second = evaluate(u), evaluate(np.minimum(1 - u, BELOW_ONE))
        moments.add((first + second) / 2, first, second)
    warn_if_all_zero(moments)
    variance, *separately = moments.covariances.diagonal()
    return _reduced(moments, moments.means[0], variance, np.mean(separately) / 2, confidence)


def control_variate(
    function: Callable[[Floats], ArrayLike],
    control: Callable[[Floats], ArrayLike],
    control_mean: float,
    dim: int,
    size: int,
    rng: Rng,
    confidence: float = 0.95,
) -> Reduced:
    """Estimate the mean of a function of uniforms, corrected by another whose mean is known.

    The correction is the control's error times the slope of the function on the control, which is
    fitted on the same points. The gain is 1/(1 - r²), for a correlation r between the two.

    Examples
    --------
    >>> round(control_variate(np.exp, lambda u: u, 0.5, dim=1, size=100_000, rng=1).gain)
    62
    """
    evaluate, evaluate_control = on_rows("function", function), on_rows("control", control)
    known, confidence = (
        _checks.real("control_mean", control_mean),
        _checks.confidence_level(confidence),
    )
    moments = Moments()
    for u in uniform_rows(size, checked_dim(dim), rng, least=10):
        moments.add(evaluate(u), evaluate_control(u))
    warn_if_all_zero(moments)
    (plain, covariance), (_, spread) = moments.covariances
    if spread <= (1e-14 * moments.means[1]) ** 2:
        raise ValueError("control is constant, so it tells nothing about the function")
    if abs(error := moments.means[1] - known) > 6 * math.sqrt(spread / size):
        _checks.warn(
            f"control averages {moments.means[1]:.6g}, too far from control_mean = {known:g} to be "
            "chance. If that is wrong, so is the estimate"
        )
    slope = covariance / spread
    mean = moments.means[0] - slope * error
    return _reduced(moments, mean, plain - slope * covariance, plain, confidence)


def importance(
    function: Callable[[Floats], ArrayLike],
    law: SamplerLike,
    proposal: SamplerLike,
    size: int,
    rng: Rng,
    dim: int = 1,
    confidence: float = 0.95,
) -> Reduced:
    """Estimate a function's mean under one distribution, from points drawn from another.

    Each value is weighted by the density of the distribution over that of the proposal.

    Parameters
    ----------
    function : callable
        Of an array with a row for each point. For a probability, it gives True or False.
    law, proposal : Sampler
        Of each coordinate; both with a ``pdf``, or both with a ``pmf``. The proposal must be able
        to reach every point that matters.
    size, rng, dim, confidence
        As for `integral`.

    Warns
    -----
    CourseWarning
        If a few points carry nearly all of the estimate, or the proposal misses part of the
        distribution.

    Examples
    --------
    >>> from coursekit.variates import Normal
    >>> found = importance(lambda x: x > 6, Normal(0, 1), Normal(6, 1), size=100_000, rng=1)
    >>> f"{found.estimate:.1e}", Normal().cdf(-6) in found
    ('9.8e-10', True)
    """
    evaluate, confidence = on_rows("function", function), _checks.confidence_level(confidence)
    law, proposal = as_sampler(law, "law"), as_sampler(proposal, "proposal")
    kind = next((k for k in ("pdf", "pmf") if hasattr(law, k) and hasattr(proposal, k)), None)
    if kind is None or not hasattr(proposal, "sample"):
        raise TypeError("law and proposal must be samplers, both with a pdf or both with a pmf")
    target, proposed, source = getattr(law, kind), getattr(proposal, kind), as_rng(rng)
    moments = Moments()
    for count in block_sizes(size, checked_dim(dim), least=2):
        x = proposal.sample((count, dim), source).astype(float)
        with np.errstate(divide="ignore"):  # a point that the distribution cannot give has weight 0
            weights = np.exp((np.log(target(x)) - np.log(proposed(x))).sum(axis=1))
        values = evaluate(x)
        moments.add(weights * values, weights * values**2, weights * np.abs(values))
    warn_of_few(moments.count, moments.means[2], moments.covariances[2, 2])
    if hasattr(law, "inverse"):
        _warn_of_gaps(law, proposal, kind, evaluate if dim == 1 else None)
    mean, square, _ = moments.means
    return _reduced(moments, mean, moments.covariances[0, 0], max(0, square - mean**2), confidence)


def warn_of_few(count: int, mean: float, variance: float) -> None:
    """Warn if a few of the weighted values, which have these moments, make up most of their sum."""
    contributors = count * mean**2 / (mean**2 + variance) if mean**2 > 0 else 0
    if contributors < min(_FEW_CONTRIBUTORS, count / 4):
        _checks.warn(
            f"the estimate depends mostly on about {contributors:.0f} of the draws, so it and its "
            "interval are unreliable. Choose a proposal with more draws in the important region"
        )


def _warn_of_gaps(law: Sampler, proposal: Sampler, kind: str, evaluate: OfArrays | None) -> None:
    """Look for a point that matters and is out of reach: in the target, and near the proposal."""
    reach = 25 * math.sqrt(proposal.variance)  # farther off, a density may be 0 by underflow alone
    probes = law.inverse(np.linspace(0.001, 0.999, 200)).astype(float)
    if evaluate and reach < math.inf:
        around = proposal.mean + reach * np.linspace(-1, 1, 401)
        probes = np.append(probes, around if kind == "pdf" else np.rint(around))
    near = probes[np.abs(probes - proposal.mean) <= reach] if reach < math.inf else probes
    missed = near[(getattr(proposal, kind)(near) == 0) & (getattr(law, kind)(near) > 0)]
    if missed.size and evaluate:
        missed = missed[evaluate(missed[:, None]) != 0]
    if missed.size:
        _checks.warn(f"proposal never gives {missed[0]:.3g}, so the estimate leaves that part out")
