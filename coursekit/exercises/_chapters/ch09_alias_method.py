"""Exercises of chapter 09: the alias method."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coursekit import plots, variates
from coursekit._types import Floats
from coursekit.exercises._frame import (
    Exercise,
    Rule,
    Wrong,
    as_integers,
    as_number,
    as_numbers,
    as_parts,
    as_shares,
    call,
    transformed,
)


def _read_back(answer: object) -> str:
    given = as_shares(answer, 5, most=5)
    right = np.array([0.1, 0.47, 0.05, 0.26, 0.12])
    if np.allclose(given, right, atol=1e-4):
        return "Outcome 1 owns all of its own column, and the upper pieces of three other columns."
    if np.allclose(given, 5 * right, atol=1e-4):
        raise Wrong("Your values add up to 5. Each column is chosen with probability 1/5.")
    if np.allclose(given, [0.1, 0.2, 0.05, 0.18, 0.12], atol=1e-4):
        raise Wrong(
            "You have counted only the lower piece of each outcome's own column. Add the upper "
            "pieces that the outcome owns in other columns."
        )
    i = int(np.argmin(np.isclose(given, right, atol=1e-4)))
    raise Wrong(
        f"Outcome {i} does not have probability {given[i]:g}. Start with the threshold of column "
        f"{i}. Add (1 − threshold) for each column whose alias is {i}. Then divide by 5."
    )


def _as_aliases(answer: object, thresholds: Floats) -> list[int]:
    """Read the aliases. A full column never uses its own, so that may be None, or -1."""
    aliases = as_parts(answer, len(thresholds), "The aliases")
    for i, threshold in enumerate(thresholds):
        if threshold > 1 - 1e-9:
            aliases[i] = i
        elif aliases[i] is None:
            raise Wrong(f"Column {i} is not full, so it needs an alias.")
    return as_integers(aliases, len(aliases), "The aliases")


def _require_table(answer: object, p: Floats) -> None:
    """Refuse anything but a pair of thresholds and aliases that gives these probabilities."""
    n, parts = len(p), as_parts(answer, 2, "The pair of thresholds and aliases")
    thresholds = as_numbers(parts[0], n, "The thresholds")
    aliases = _as_aliases(parts[1], thresholds)
    setting = f"For the probabilities {p.round(3).tolist()}," if n < 9 else f"For {n} outcomes,"
    if not all(0 <= alias < n for alias in aliases):
        raise Wrong(f"Each alias must be an outcome, from 0 to {n - 1}.")
    if thresholds.min() < -1e-9 or thresholds.max() > 1 + 1e-9:
        odd = thresholds.min() if thresholds.min() < -1e-9 else thresholds.max()
        raise Wrong(f"{setting} you have a threshold of {odd:.3g}. It must be between 0 and 1.")
    held = (thresholds + np.bincount(aliases, 1 - thresholds, n)) / n
    if not np.allclose(held, p, atol=1e-6):
        i = int(np.abs(held - p).argmax())
        advice = _advice_on_table(thresholds, aliases, p, held)
        raise Wrong(
            f"{setting} your table gives outcome {i} a probability of {held[i]:.3g} instead of "
            f"{p[i]:.3g}. {advice}",
            lambda ax: plots.counts(
                1000 * held, 1000 * p, range(n), xlabel="outcome, in 1,000 draws", ax=ax
            ),
        )


def _advice_on_table(thresholds: Floats, aliases: list[int], p: Floats, held: Floats) -> str:
    """Return advice for a table that gives the probabilities ``held`` instead of ``p``."""
    n = len(p)
    takers = [j for j in range(n) if aliases[j] != j and thresholds[j] < 1]
    givers = {aliases[j] for j in takers}
    for j in takers:
        if j not in givers and abs(thresholds[j] - n * p[j]) > 1e-4:
            return (
                f"Column {j} gives no piece away, so its threshold must be its own height, which "
                f"is {n} times its probability."
            )
    for j in sorted(givers):
        if abs(held[j] - p[j]) > 1e-4:
            return (
                f"Find the height of column {j} after each piece that it gives away. Is it still "
                "tall, or has it become short?"
            )
    return ""


def _by_hand(answer: object) -> str:
    _require_table(answer, np.array([0.05, 0.1, 0.4, 0.45]))
    return "Several tables give these probabilities, and yours is one of them."


def _construction(function: Callable[..., object]) -> str:
    lists = [[5], [1, 1, 1], [1, 4, 2, 3], [10, 10, 1, 1], [0, 3, 0, 1], [99, 100, 101]]
    lists += [np.random.default_rng(n).integers(20, size=n).tolist() for n in (5, 8, 13, 400)]
    lists.append([1] * 49)  # rounding makes every column short
    for weights in lists:
        p = np.array(weights) / sum(weights)
        _require_table(call(function, p.tolist()), p)
    return (
        "The faulty function used each giver only once. It failed if a giver had to give a second "
        "piece, or became short."
    )


def _one_uniform(function: Callable[..., object]) -> str:
    for weights in ([1], [1, 4, 2, 3], [7, 1, 1, 0, 5, 2, 4]):
        _require_shares(function, weights)
    if as_number(call(function, [0.0, 1.0], [1, 1], 0.0)) == 0:
        raise Wrong(
            "For u = 0 and a threshold of 0, your function returns an outcome whose probability "
            "is 0. Compare the height and the threshold with a strict <, and not with <=."
        )
    return "The first digits of u choose the column, and the remaining digits give the height."


def _require_shares(function: Callable[..., object], weights: list[int]) -> None:
    table, n = variates.Alias(weights), len(weights)
    u, x = transformed(function, table.thresholds.tolist(), table.aliases.tolist())
    if not np.isin(x, range(n)).all():
        raise Wrong(f"With {n} columns, the result must be an integer from 0 to {n - 1}.")
    counts, due = np.bincount(x.astype(int), minlength=n), len(x) * table.weights
    if np.abs(counts - due).max() > 2 * n:
        raise Wrong(
            f"For the weights {weights}, the frequencies of your outcomes are "
            f"{(counts / len(x)).round(3).tolist()}, but they should be "
            f"{table.weights.round(3).tolist()}. {_advice_on_draws(table, u, x)}",
            lambda ax: plots.counts(counts, due, range(n), xlabel="outcome", ax=ax),
        )


def _advice_on_draws(table: variates.Alias, u: Floats, x: Floats) -> str:
    """Return advice if a known mistake turns the uniforms ``u`` into the same draws ``x``."""
    positions = len(table.thresholds) * u
    columns = positions.astype(int)
    thresholds = table.thresholds[columns]
    gives_own_outcome = {
        "You use u itself as the height, but u is always small in the first column and large in "
        "the last. The height must be uniform from 0 to 1 in every column.": u < thresholds,
        "You have exchanged the two pieces. A height below the threshold gives the column's own "
        "outcome.": positions - columns >= thresholds,
    }
    for advice, is_own in gives_own_outcome.items():
        if np.mean(x == np.where(is_own, columns, table.aliases[columns])) > 0.999:
            return advice
    return ""


EXERCISES = {
    "09.1": Exercise(
        "probabilities_by_hand",
        _read_back,
        hints=(
            "Draw the five columns, and write the outcome on each piece. A whole column has a "
            "probability of 1/5.",
            "Outcome 1 owns all of column 1, and it is also the alias of columns 0, 2 and 3.",
        ),
        explanation="Outcome 1 has the probability $(1 + 0.5 + 0.75 + 0.1)/5$, and outcome 3 has "
        "the probability $(0.9 + 0.4)/5$. Each of the other outcomes owns only the lower piece of "
        "its own column, so its probability is $F_i/5$.",
        code="probabilities_by_hand = [0.1, 0.47, 0.05, 0.26, 0.12]",
    ),
    "09.2": Exercise(
        "table_by_hand",
        _by_hand,
        hints=(
            "The heights are 0.2, 0.4, 1.6 and 1.8. The threshold of a short column is its height.",
            "Column 0 needs a piece of height 0.8. Take that piece from column 3, and find the "
            "new height of column 3.",
        ),
        explanation="Column 0 takes 0.8 from column 3, and column 1 takes 0.6 from column 2. "
        "Columns 2 and 3 then have height 1. Each of them can be its own alias, and its threshold "
        "then does not matter.",
        code="table_by_hand = ([0.2, 0.4, 1, 1], [3, 2, 2, 3])",
    ),
    "09.3": Exercise(
        "make_table",
        _construction,
        hints=(
            "Follow the faulty function by hand for (0.1, 0.2, 0.44, 0.26). What is the height of "
            "each giver after its move?",
            "After a move, the giver may still be tall, or it may be short. In both cases it is "
            "not finished, so it must be in one of the two lists.",
        ),
        explanation="The faulty function removes the giver from `tall`, and never puts it back in "
        "a list. The giver must go to `short` if its new height is below 1, and back to `tall` "
        "otherwise.",
        code='''
        def make_table(probabilities):
            """Return the thresholds and aliases for these `probabilities`."""
            n = len(probabilities)
            heights = [n * p for p in probabilities]
            thresholds, aliases = [1.0] * n, list(range(n))
            short = [i for i in range(n) if heights[i] < 1]
            tall = [i for i in range(n) if heights[i] >= 1]
            while short and tall:
                taker, giver = short.pop(), tall.pop()
                thresholds[taker], aliases[taker] = heights[taker], giver
                heights[giver] -= 1 - heights[taker]  # move the piece
                # The missing step: choose the correct list for the giver, and append it.
                if heights[giver] < 1:
                    short.append(giver)
                else:
                    tall.append(giver)
            return thresholds, aliases
        ''',
        if_endless="Does each pass through your loop finish one column, which never returns to a "
        "list?",
        rules=(Rule("fix a copy of the function", without=("Alias", "walker_steps")),),
    ),
    "09.4": Exercise(
        "alias_draw_with_one",
        _one_uniform,
        hints=(
            "With 10 columns and $u = 0.7342$, the column is 7 and the height is 0.342. How can "
            "you compute both numbers from $10u$?",
            "With $n$ columns, compute $nu$. Its integer part is the column, and its fractional "
            "part is the height.",
        ),
        explanation="The integer part of $nu$ is the column. In every column, the fractional part "
        "of $nu$ is uniform on $[0, 1)$, so we can use it as a second, independent uniform.",
        code='''
        def alias_draw_with_one(thresholds, aliases, u):
            """Turn the uniform `u` into a draw from the table of `thresholds` and `aliases`."""
            position = len(thresholds) * u
            column = int(position)  # the integer part chooses the column
            # The fractional part, position - column, is the height.
            return column if position - column < thresholds[column] else aliases[column]
        ''',
        rules=(Rule("needs only the one uniform `u`", repeatable=True),),
    ),
}
