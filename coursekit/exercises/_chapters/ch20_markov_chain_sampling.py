"""Exercises of chapter 20: Markov-chain sampling."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from coursekit import _checks, markov, plots
from coursekit.exercises._frame import (
    Exercise,
    Wrong,
    as_integer,
    as_integers,
    as_number,
    as_numbers,
    call,
    fits_law,
)


def _shuffle(function: Callable[..., object]) -> str:
    rng, orders = np.random.default_rng(1), list(itertools.permutations(range(4)))
    seen = Counter(
        tuple(as_integers(call(function, [0, 1, 2, 3], rng), 4, "The result"))
        for _ in range(12_000)
    )
    if not set(seen) <= set(orders):
        raise Wrong("A card has been lost or doubled. Return the same cards, in a new order.")
    counts = [seen[order] for order in orders]
    if not fits_law(counts, np.full(24, 1 / 24)):
        advice = "Place i must choose among the places from i on, and no others."
        if len(seen) < 24:
            advice = "Can a card stay where it is?"
        raise Wrong(
            f"You make {len(seen)} of the 24 orders of four cards, and not all 24 equally often. "
            f"{advice}",
            lambda ax: plots.counts(counts, [500] * 24, xlabel="order", ax=ax),
        )
    return "The faulty version makes only the (n − 1)! orders that are one long cycle."


def _no_two_ones(answer: object) -> str:
    try:
        with _checks.collected_warnings() as remarks:
            grammar = markov.Grammar(answer)  # type: ignore[arg-type]
        lists = [grammar.words(n) if grammar.count(n) < 5000 else ["too many"] for n in range(9)]
    except (TypeError, ValueError) as error:
        raise Wrong(f"That is not a usable grammar: {error}.") from error
    if remarks and remarks[0].startswith("no rule"):
        raise Wrong(f"In your grammar, {remarks[0]}.")
    if " " in repr(grammar).replace(", ", "").replace(": ", ""):
        raise Wrong("A space is a letter like any other. Write '0S', and not '0 S'.")
    for length, words in enumerate(lists):
        every = map("".join, itertools.product("01", repeat=length))
        right = {word for word in every if "11" not in word}
        if extra := sorted(set(words) - right):
            raise Wrong(f"Your grammar makes {extra[0]!r}, and should not.")
        if missing := sorted(right - set(words)):
            raise Wrong(f"Your grammar cannot make {missing[0]!r}.")
        if len(words) > len(right):
            word = Counter(words).most_common(1)[0][0]
            raise Wrong(
                f"Your grammar makes {word!r} in several ways, so it would be drawn too often."
            )
    return "The counts are 1, 2, 3, 5, 8, …: Fibonacci's numbers."


def _invariant(answer: object) -> str:
    given = as_numbers(answer, 4)
    if np.allclose(given, np.array([3, 2, 2, 1]) / 8, atol=0.0051):
        return (
            "On any graph, the plain walk visits a node in proportion to its number of neighbours."
        )
    if np.allclose(given, 0.25):
        raise Wrong("The matrix is not symmetric: D always goes to A, but A seldom goes to D.")
    if not math.isclose(given.sum(), 1, abs_tol=0.005):
        raise Wrong("A law adds up to 1.")
    raise Wrong("Try detailed balance: π(A)/3 = π(D)/1, and likewise for each other door.")


def _metropolis_step(function: Callable[..., object]) -> str:
    weights, rng = [1.0, 8.0, 2.0, 4.0], np.random.default_rng(1)
    line = (np.eye(4, k=1) + np.eye(4, k=-1) + np.diag([1, 0, 0, 1])) / 2
    exact = markov.metropolis_chain(weights, line).matrix
    for state, row in enumerate(exact):
        moves = Counter(
            as_integer(call(function, list(weights), state, rng), "The result") for _ in range(4000)
        )
        allowed = np.flatnonzero(row > 1e-12).tolist()
        if not set(moves) <= set(allowed) or not fits_law(
            [moves[j] for j in allowed], row[allowed]
        ):
            advice = "Is the move accepted with probability min(1, new weight / old weight)?"
            if (
                state == 0
                and moves[0] < 1000
                and 1 in (call(function, list(weights), 1, rng) for _ in range(50))
            ):
                advice = "A proposal that is off the end counts as a rejection."
            elif not moves[state]:
                advice = "You never stay. After a rejection, the next state is the same state."
            shares = ", ".join(f"{j}: {row[j]:.2f}" for j in allowed)
            yours = ", ".join(f"{j}: {n / 4000:.2f}" for j, n in sorted(moves.items())[:6])
            raise Wrong(
                f"With the weights {weights}, the next state after {state} should be {shares}, and "
                f"yours is {yours}. {advice}"
            )
    return "The repeats are how the chain spends longer in the heavy states."


def _hastings(function: Callable[..., object]) -> str:
    for here, there in [(2, 4), (4, 2), (3, 3), (1, 5), (6, 1)]:
        given = as_number(call(function, here, there), "The result")
        back = as_number(call(function, there, here), "The result")
        if odd := [p for p in (given, back) if not 0 <= p <= 1]:
            raise Wrong(f"You give {odd[0]:g} for some pages, but a probability is from 0 to 1.")
        if not math.isclose(given / here, back / there):
            raise Wrong(
                f"Between pages with {here} and {there} links, you move one way with probability "
                f"{given / here:.3g} and back with {back / there:.3g}. For a uniform law they must "
                "be equal."
            )
        if max(given, back) < 1:
            raise Wrong(
                "That balances, but rejects more than it need. One of the two ways can be 1."
            )
    return "It needs only the two pages in hand, and never the size of the whole web."


EXERCISES = {
    "20.1": Exercise(
        "shuffle",
        _shuffle,
        hints=(
            "With two cards, what does the faulty function do?",
            "`rng.integers(a, b)` gives a number from `a` to `b - 1`. Place `i` may keep its card.",
        ),
        explanation="The faulty version never lets place $i$ keep its card, so it makes only "
        "$(n - 1)!$ orders.",
        code="""
        def shuffle(cards, rng):
            for i in range(len(cards) - 1):
                j = rng.integers(i, len(cards))
                cards[i], cards[j] = cards[j], cards[i]
            return cards
        """,
    ),
    "20.2": Exercise(
        "rules",
        _no_two_ones,
        hints=(
            "How can such a word begin? List the cases so that no word falls under two of them.",
            "It is empty; or just 1; or 0 and then such a word; or 10 and then such a word.",
        ),
        explanation="The four cases cover every word, and the first letters tell them apart.",
        code='rules = {"S": ["", "1", "0S", "10S"]}',
    ),
    "20.3": Exercise(
        "shares_of_time",
        _invariant,
        hints=(
            "In the long run each door is used equally often in both directions.",
            "So $\\pi(\\text{room})$ divided by its number of doors is the same for every room.",
        ),
        explanation="The rooms have 3, 2, 2 and 1 doors, and the law is proportional to those.",
        code="shares_of_time = [3 / 8, 2 / 8, 2 / 8, 1 / 8]",
    ),
    "20.4": Exercise(
        "metropolis_step",
        _metropolis_step,
        hints=(
            "In the rejection method a rejected dart is thrown again. Is that so here?",
            "Make one proposal. If it is off the end, or is rejected, return the state unchanged.",
        ),
        explanation="A rejection is a step too. Trying again until something is accepted removes "
        "the repeats, and with them the extra time in the heavy states.",
        code="""
        def metropolis_step(weights, state, rng):
            candidate = state + (1 if rng.random() < 0.5 else -1)
            if 0 <= candidate < len(weights) and rng.random() < weights[candidate] / weights[state]:
                return candidate
            return state
        """,
    ),
    "20.5": Exercise(
        "acceptance",
        _hastings,
        hints=(
            "The target is flat, so only the ratio of the two proposals is left.",
            "The way there has probability $1/\\text{here}$, and the way back $1/\\text{there}$.",
        ),
        explanation="$\\min(1,\\ Q_{ji}/Q_{ij})$ is $\\min(1,\\ \\text{here}/\\text{there})$: be "
        "reluctant to move to a page with many links.",
        code="""
        def acceptance(links_here, links_there):
            return min(1, links_here / links_there)
        """,
    ),
}
