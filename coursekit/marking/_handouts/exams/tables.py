"""The statistical tables that are printed at the end of a paper."""

from __future__ import annotations

from dataclasses import dataclass

_DEGREES = [*range(1, 21), 24, 29, 39]


@dataclass(frozen=True)
class Table:
    """A table's title, a sentence on how to read it, and its rows. The first row is the header."""

    title: str
    legend: str
    rows: list[list[str]]


def table(name: str) -> Table:
    """Return the table with this name, which is one of `TABLES`.

    Examples
    --------
    >>> table("student").rows[4]
    ['4', '2.132', '2.776', '3.747', '4.604']
    """
    from scipy import stats  # This is slow to load.

    if name == "normal":
        header = ["z", *(f"{last / 100:.2f}" for last in range(10))]
        rows = [
            [f"{first / 100:.1f}", *(f"{stats.norm.cdf((first + x) / 100):.4f}" for x in range(10))]
            for first in range(0, 330, 10)
        ]
        legend = (
            "Each entry is Φ(z) = P(Z ≤ z), where z is the sum of the row's and the column's "
            "labels. For a negative z, use Φ(z) = 1 − Φ(|z|)."
        )
        return Table("The standard normal CDF", legend, [header, *rows])
    title, distribution, levels = {
        "chi-square": ("χ² quantiles", stats.chi2, [0.01, 0.05, 0.95, 0.99]),
        "student": ("Student's t quantiles", stats.t, [0.95, 0.975, 0.99, 0.995]),
    }[name]
    rows = [[str(df), *(_quantile(distribution.ppf(p, df)) for p in levels)] for df in _DEGREES]
    legend = "Each entry is the x with P(X ≤ x) = p, for ν degrees of freedom."
    return Table(title, legend, [["ν", *(f"p = {p}" for p in levels)], *rows])


def _quantile(value: float) -> str:
    return f"{value:.3f}" if value > 0.001 else f"{value:.5f}"
