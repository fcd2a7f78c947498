"""Writing the numbers of a caption so that rounding does not mislead."""

from __future__ import annotations

_MOST_DIGITS = 12


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the singular or the plural.

    Examples
    --------
    >>> counted(1, "step"), counted(2000, "step")
    ('1 step', '2,000 steps')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def significant(value: float, digits: int = 3) -> str:
    """Round to significant digits, and write a large number in full.

    Examples
    --------
    >>> significant(2400.0), significant(0.10417), significant(3.0), significant(9.866e-10)
    ('2,400', '0.104', '3', '9.87e-10')
    """
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:z,.15g}"


def decimals(value: float, places: int) -> str:
    """Round to decimal places. If that would give 0, give two significant digits.

    Examples
    --------
    >>> decimals(1234.56, 1), decimals(-0.004, 1), decimals(0, 1)
    ('1,234.6', '-0.004', '0.0')
    """
    if value != 0 and round(float(value), places) == 0:
        return significant(value, 2)
    return f"{value:z,.{places}f}"


def probability(value: float, places: int) -> str:
    """Round a probability, with more decimal places if it would wrongly show as 0 or 1.

    Examples
    --------
    >>> probability(0.9171, 3), probability(0.9997, 3), probability(0.0003, 3), probability(1, 3)
    ('0.917', '0.9997', '0.0003', '1.000')
    """
    return decimals(value, _places_to_differ(value, 1, places))


def percent(fraction: float, places: int) -> str:
    """Write a percentage, with more decimal places if it would wrongly show as 0% or 100%.

    Examples
    --------
    >>> percent(0.244, 0), percent(0.00305, 0), percent(0.9999, 1)
    ('24%', '0.3%', '99.99%')
    """
    return decimals(100 * fraction, _places_to_differ(100 * fraction, 100, places)) + "%"


def ends(low: float, high: float) -> tuple[str, str]:
    """Write the ends of a range to three significant digits, or more if they would look equal.

    Examples
    --------
    >>> ends(7281.3, 1_204_000.0), ends(1.2462, 1.2538)
    (('7,280', '1,200,000'), ('1.246', '1.254'))
    """
    for digits in range(3, _MOST_DIGITS):
        if significant(low, digits) != significant(high, digits):
            break
    return significant(low, digits), significant(high, digits)


def p_value(p: float) -> str:
    """Write the p-value of a χ² test. The χ² approximation is poor far out in the tail.

    Examples
    --------
    >>> p_value(0.4612), p_value(6.2e-188)
    ('p = 0.46', 'p < 0.000001')
    """
    if p < 1e-6:
        return "p < 0.000001"
    return f"p = {probability(p, 2) if p > 0.99 else significant(p, 2)}"


def _places_to_differ(value: float, other: float, fewest: int) -> int:
    """Return the decimal places that show ``value`` to be different from ``other``, if it is."""
    enough = (n for n in range(fewest, _MOST_DIGITS) if round(float(value), n) != other)
    return next(enough, fewest)
