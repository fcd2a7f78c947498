"""A reference solution of the written questions of `variates`, for one student's numbers."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special

Variant: TypeAlias = Mapping[str, Any]
Floats: TypeAlias = NDArray[np.float64]

TRIALS = 100_000  # the number of trials with which the cost of rejection is measured


def answers(variant: Variant) -> dict[int, str]:
    """Return the model answer to each written question, as Markdown."""
    return {5: choosing_a_sampler(variant), 10: comparing_searches(variant["mean"])}


def constant(v: Variant) -> float:
    p, a, r, b = (v[name] for name in "parb")
    return 1 / (a ** (p + 1) / (p + 1) + a**p * (1 - math.exp(-r * (b - a))) / r)


def density(v: Variant, x: Floats) -> Floats:
    p, a, r = (v[name] for name in "par")
    return constant(v) * np.where(x <= a, x**p, a**p * np.exp(-r * (x - a)))


def best_staircase(v: Variant) -> tuple[Floats, Floats]:
    """Return the edges and the heights of the best six steps whose edges are on a fine grid."""
    grid = np.linspace(0, v["b"], 201)
    left, right = grid[:, None], grid[None, :]
    heights = density(v, np.clip(v["a"], left, right))
    areas = np.where(left < right, (right - left) * heights, np.inf)
    # least[j] is the smallest area from 0 to point j. Each pass of the loop allows one more step.
    least, choices = areas[0], []
    for _ in range(5):
        totals = least[:, None] + areas
        least = totals.min(axis=0)
        choices.append(totals.argmin(axis=0))
    places = [len(grid) - 1]
    for previous in reversed(choices):
        places.insert(0, previous[places[0]])
    return grid[[0, *places]], heights[[0, *places[:-1]], places]


def measured_cost(v: Variant, edges: Floats, heights: Floats) -> tuple[float, float]:
    """Return the mean number of uniforms per draw in a simulation, and its standard error."""
    rng = np.random.default_rng(v["counts"])  # a fixed seed, which differs between variants
    areas = np.append(0, np.cumsum(np.diff(edges) * heights))
    x = np.interp(rng.random(TRIALS) * areas[-1], areas, edges)
    envelope = heights[np.searchsorted(edges[1:-1], x)]
    accepted = float(np.mean(rng.random(TRIALS) * envelope < density(v, x)))
    return 2 / accepted, 2 / accepted * math.sqrt((1 - accepted) / (accepted * TRIALS))


def choosing_a_sampler(v: Variant) -> str:
    p, a, r, b = (v[name] for name in "parb")
    c = constant(v)
    peak, scale = c * a ** (p + 1) / (p + 1), c * a**p / r
    edges, heights = best_staircase(v)
    area = np.diff(edges) @ heights
    cost, error = measured_cost(v, edges, heights)
    return rf"""**CDF and inverse.** The total area must be 1, which gives $C = {c:.6g}$.
Integrate each piece, and then solve $F(x) = u$. The pieces meet at $F({a}) = {peak:.5f}$.

- Up to the peak, $F(x) = C x^{{p+1}}/(p+1) = {peak:.5f}\,(x/{a})^{{{p + 1:g}}}$. So
  $F^{{-1}}(u) = {a}\,(u/{peak:.5f})^{{1/{p + 1:g}}}$.
- Beyond the peak, $F(x) = F(a) + (C a^p/r)(1 - e^{{-r(x-a)}})$, where $C a^p/r = {scale:.5f}$. So
  $F^{{-1}}(u) = {a} - \ln(1 - (u - {peak:.5f})/{scale:.5f})/{r}$.

**Cost of rejection.** Let $A$ be the area under the staircase. A trial is accepted with
probability $1/A$, so the number of trials is geometric with mean $A$. With two uniforms per
trial, a draw needs $2A$ uniforms on average. A nearly optimal staircase has the edges
{", ".join(f"{edge:.3g}" for edge in edges)}. It has $A = {area:.3f}$, so $2A = {2 * area:.3f}$. A
simulation of {TRIALS:,} trials gives {cost:.3f} uniforms per draw, with a standard error of
{error:.3f}. The student's two numbers should agree for their own staircase. The limit on the area
corresponds to {2 * v["area"]:.3f} uniforms.

**Figure and choice.** Both histograms should follow $f$, which rises to {c * a**p:.3f} at
$x = {a}$ and ends at $x = {b}$. Inversion is the better choice. It needs one uniform and one
power or logarithm, so it is usually faster. It is also better for common random numbers, because
a larger uniform always gives a larger draw. Rejection uses a random number of uniforms, so the
two systems can lose their synchronisation."""


def binary_comparisons(place: int, size: int) -> int:
    """Return the number of comparisons that a binary search makes, if it ends at this place."""
    low, high, count = 0, size, 0
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if place <= middle else (middle + 1, high)
        count += 1
    return count


def comparing_searches(mean: float) -> str:
    cdf = special.pdtr(np.arange(2 * int(mean)), mean)
    first, last = np.searchsorted(cdf, [1e-6, 1 - 1e-6]).tolist()
    size, masses = last - first + 1, np.diff(cdf)[first - 1 : last]
    binary = masses @ [binary_comparisons(place, size) for place in range(size)]
    return rf"""**The recurrence.** It starts from $p_0 = e^{{-{mean}}}$, which is about
$10^{{{-mean / math.log(10):.0f}}}$. The smallest positive float is about $5 \times 10^{{-324}}$,
so $p_0$ underflows to 0. Every later $p_k = p_{{k-1}}\,\lambda/k$ is then 0 too. The running sum
never exceeds $u$, and the loop never ends. We avoid this by computing
$\ln p_k = k \ln\lambda - \lambda - \ln k!$, and taking the exponential only at the end.

**Comparisons.** A search from 0 needs $k + 1$ comparisons to return $k$, so its mean is
$\lambda + 1$. The table goes from $k = {first}$ to $k = {last}$, and has {size} entries. The
student needs the first row below, and the row for their own search.

| Search | Mean comparisons per draw |
|:--|--:|
| Sequential, from 0 | {mean + 1:.1f} |
| Sequential, from the start of the table | {mean - first + 1:.1f} |
| Binary, in the table | {binary:.1f} |
| Guide table with {size} cells | at most 2 |

A check for the ends of the table adds one or two comparisons.

**An alias table** needs one comparison per draw, whatever its size. It is the better choice when
the mean stays fixed and very many draws are needed, although a guide table is nearly as fast. It
takes more work to build, and it has finitely many outcomes, so the tails need separate
treatment. Also, a larger uniform does not always give a larger draw, so common random numbers and
antithetic variates work less well."""
