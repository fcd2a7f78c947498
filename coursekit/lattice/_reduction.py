"""Short vectors of an integer lattice, in exact arithmetic.

A basis is a list of rows. `reduce_basis` makes the rows short and nearly perpendicular, by the
method of Lenstra, Lenstra and Lovász. That leaves few enough candidates for `shortest_vector` to
try them all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

Basis: TypeAlias = list[list[int]]


def dot(u: Sequence[int], v: Sequence[int]) -> int:
    """Return the scalar product of two vectors."""
    return sum(x * y for x, y in zip(u, v, strict=True))


class _Orthogonalised:
    """A basis with its Gram–Schmidt data, which each operation keeps up to date.

    Row i is a vector perpendicular to all earlier rows, of squared length ``heights[i]``, plus
    ``mu[i][j]`` times the perpendicular part of each earlier row j.
    """

    def __init__(self, basis: Basis) -> None:
        self.rows = [list(row) for row in basis]
        self.mu: list[list[Fraction]] = []
        self.heights: list[Fraction] = []
        for i, row in enumerate(self.rows):
            self.mu.append([])
            for j in range(i):
                self.mu[i].append(self._overlap(row, i, j) / self.heights[j])
            self.heights.append(self._overlap(row, i, i))

    def _overlap(self, row: list[int], i: int, j: int) -> Fraction:
        earlier = sum(self.mu[i][k] * self.mu[j][k] * self.heights[k] for k in range(j))
        return Fraction(dot(row, self.rows[j])) - earlier

    def shorten(self, i: int, j: int) -> None:
        """Subtract from row i the whole multiple of the earlier row j that helps most."""
        if times := round(self.mu[i][j]):
            self.rows[i] = [x - times * y for x, y in zip(self.rows[i], self.rows[j], strict=True)]
            self.mu[i][j] -= times
            for k in range(j):
                self.mu[i][k] -= times * self.mu[j][k]

    def swap(self, i: int) -> None:
        """Exchange rows i - 1 and i."""
        rows, mu, heights = self.rows, self.mu, self.heights
        old = mu[i][i - 1]
        height = heights[i] + old**2 * heights[i - 1]
        new = old * heights[i - 1] / height
        rows[i - 1], rows[i] = rows[i], rows[i - 1]
        heights[i - 1], heights[i] = height, heights[i - 1] * heights[i] / height
        mu[i - 1], mu[i] = mu[i][:-1], [*mu[i - 1], new]
        for later in mu[i + 1 :]:
            second = later[i - 1] - old * later[i]
            later[i - 1], later[i] = later[i] + new * second, second


def reduce_basis(basis: Basis) -> Basis:
    """Return a basis of the same lattice whose rows are short and nearly perpendicular."""
    work, i = _Orthogonalised(basis), 1
    while i < len(basis):
        work.shorten(i, i - 1)
        if work.heights[i] < (Fraction(3, 4) - work.mu[i][i - 1] ** 2) * work.heights[i - 1]:
            work.swap(i)
            i = max(i - 1, 1)
        else:
            for j in reversed(range(i - 1)):
                work.shorten(i, j)
            i += 1
    return work.rows


def shortest_vector(basis: Basis) -> tuple[int, ...]:
    """Return a shortest non-zero vector of the lattice, its first non-zero entry positive.

    Among several of the same length, the one with the smallest sum of absolute values wins: as
    a normal, it gives the fewest planes.
    """
    work = _Orthogonalised(reduce_basis(basis))
    bound = min(dot(row, row) for row in work.rows)
    columns = list(zip(*work.rows, strict=True))
    vectors = (
        tuple(dot(weights, column) for column in columns)
        for weights in _combinations(work, [], Fraction(bound))
        if any(weights)
    )
    return max(vectors, key=lambda v: (-dot(v, v), -sum(map(abs, v)), v))


def _combinations(work: _Orthogonalised, chosen: list[int], room: Fraction) -> Iterator[list[int]]:
    """Yield all weights, ending in ``chosen``, that add at most ``room`` to the squared length."""
    i = len(work.rows) - len(chosen) - 1
    if i < 0:
        yield chosen
        return
    centre = -sum(weight * work.mu[j][i] for j, weight in enumerate(chosen, start=i + 1))
    for weight, direction in ((centre // 1, -1), (centre // 1 + 1, 1)):
        while (used := (weight - centre) ** 2 * work.heights[i]) <= room:
            yield from _combinations(work, [weight, *chosen], room - used)
            weight += direction
