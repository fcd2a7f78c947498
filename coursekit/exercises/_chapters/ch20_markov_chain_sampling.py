"""Exercises of chapter 20: Markov-chain sampling."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from coursekit import _checks, markov, plots
from coursekit._types import Floats, Integers
from coursekit.exercises._frame import (
    ONLY_RNG,
    Exercise,
    Rule,
    Version,
    Wrong,
    as_integers,
    as_shares,
    call_on_each,
    draws,
    equally_common,
    generator,
    plausible,
    require_cases,
    scaled,
)


def _shuffle(function: Callable[..., object]) -> str:
    rng = generator()

    def shuffled(cards: int, count: int) -> Integers:
        results = call_on_each(function, ((list(range(cards)), rng) for _ in range(scaled(count))))
        decks = np.array([as_integers(result, cards, "The result") for result in results])
        if (np.sort(decks) != np.arange(cards)).any():
            raise Wrong("A card has been lost or repeated. Return the same cards, in a new order.")
        return decks

    seen = Counter(map(tuple, shuffled(4, 20_000).tolist()))
    counts = [seen[order] for order in itertools.permutations(range(4))]
    if not plausible(counts, seen.total(), 1 / 24):
        raise Wrong(
            f"Your function gives {len(seen)} of the 24 orders of four cards, and the 24 orders "
            f"are not equally likely. {_shuffle_advice(seen)}",
            lambda ax: plots.counts(counts, [seen.total() / 24] * 24, xlabel="order", ax=ax),
        )
    for cards, count in [(3, 150_000), (52, 2000)]:
        decks = shuffled(cards, count)
        if not (equally_common(decks[:, 0], cards) and equally_common(decks[:, -1], cards)):
            raise Wrong(f"With {cards} cards, some cards end first or last too often.")
    shuffled(1, 1)
    return "The faulty version never leaves a card in its place, and gives only (n − 1)! orders."


def _shuffle_advice(seen: Counter[tuple[int, ...]]) -> str:
    """Return advice if these counts of the orders of four cards fit one of the usual mistakes."""
    # For each swap, the place and the places that it may be swapped with.
    mistakes = {
        "A card must be able to stay where it is.": [(i, range(i + 1, 4)) for i in range(3)],
        "Place i must choose among the places from i on, and no others.": [
            (i, range(4)) for i in range(3)
        ],
        "Place i must choose among the places from i on, and not among all the places.": [
            (i, range(4)) for i in range(4)
        ],
        "The last place is never chosen. rng.integers(a, b) is at most b − 1.": [
            (i, range(i, 3)) for i in range(3)
        ],
        "Your loop stops one place too early.": [(i, range(i, 4)) for i in range(2)],
    }
    orders = list(itertools.permutations(range(4)))
    for advice, swaps in mistakes.items():
        ways: Counter[tuple[int, ...]] = Counter()
        for partners in itertools.product(*(choices for _, choices in swaps)):
            cards = list(range(4))
            for (i, _), j in zip(swaps, partners, strict=True):
                cards[i], cards[j] = cards[j], cards[i]
            ways[tuple(cards)] += 1
        chances = np.array([ways[order] for order in orders]) / ways.total()
        if plausible([seen[order] for order in orders], seen.total(), chances):
            return advice
    return ""


def _no_two_ones(answer: object) -> str:
    try:
        with _checks.collected_warnings() as remarks:
            grammar = markov.Grammar(answer)  # type: ignore[arg-type]
        lists = [grammar.words(n) if grammar.count(n) < 5000 else ["too many"] for n in range(9)]
        longer = [grammar.count(n) for n in range(9, 25)]
    except (TypeError, ValueError) as error:
        raise Wrong(f"Your grammar cannot be used: {error}.") from error
    if remarks and remarks[0].startswith("no rule"):
        raise Wrong(f"In your grammar, {remarks[0]}.")
    if " " in repr(grammar).replace(", ", "").replace(": ", ""):
        raise Wrong("A space counts as a letter. Write '0S', and not '0 S'.")
    for length, words in enumerate(lists):
        every = map("".join, itertools.product("01", repeat=length))
        right = {word for word in every if "11" not in word}
        if extra := sorted(set(words) - right):
            raise Wrong(f"Your grammar makes {extra[0]!r}, which is not an allowed word.")
        if missing := sorted(right - set(words)):
            raise Wrong(f"Your grammar cannot make {missing[0]!r}.")
        if len(words) > len(right):
            word = Counter(words).most_common(1)[0][0]
            raise Wrong(
                f"Your grammar makes {word!r} in several ways, so it would be drawn too often."
            )
    counts = [len(words) for words in lists]
    for length, count in enumerate(longer, start=len(lists)):
        counts.append(counts[-1] + counts[-2])
        if count != counts[-1]:
            raise Wrong(
                f"Your grammar is right for short words. But it makes {count:,} words of length "
                f"{length}, and should make {counts[-1]:,}."
            )
    return "The numbers of words of each length are 1, 2, 3, 5, 8, …, the Fibonacci numbers."


def _invariant(answer: object) -> str:
    given = as_shares(answer, 4, most=5)
    if np.allclose(given, np.array([3, 2, 2, 1]) / 8, atol=0.0051):
        return "On a connected graph, a node's fraction of time is proportional to its edges."
    if np.allclose(given, 0.25):
        raise Wrong(
            "The chain is not symmetric. It moves from D to A with probability 1, but from A to D "
            "with probability 1/3."
        )
    if not math.isclose(given.sum(), 1, abs_tol=0.0101):
        raise Wrong("The four fractions must add up to 1.")
    if np.allclose(np.sort(given), np.array([1, 2, 2, 3]) / 8, atol=0.0051):
        raise Wrong("These are the right numbers in the wrong order. Give them for A, B, C and D.")
    raise Wrong(
        "These fractions do not satisfy detailed balance. For the door between A and D, it says "
        "that π(A) × 1/3 = π(D) × 1. Each other door gives a similar equation."
    )


def _metropolis_step(function: Callable[..., object]) -> str:
    # With weights that are nearly equal, an error in their ratio shows most.
    for weights, count in [([1.0, 8.0, 2.0, 4.0], 20_000), ([9.0, 10.0], 150_000)]:
        line = (np.eye(len(weights), k=1) + np.eye(len(weights), k=-1)) / 2
        line[0, 0] = line[-1, -1] = 1 / 2
        for state, row in enumerate(markov.metropolis_chain(weights, line).matrix):
            moves = draws(function, list(weights), state, generator(state), count=count)
            if not _moves_fit(moves, row):
                seen = sorted(Counter(moves.tolist()).items())[:6]
                due = ", ".join(f"{j}: {share:.3f}" for j, share in enumerate(row) if share)
                yours = ", ".join(f"{j:g}: {n / len(moves):.3f}" for j, n in seen)
                raise Wrong(
                    f"With the weights {weights}, the states after state {state} should have the "
                    f"probabilities {due}. Your function gives {yours}. "
                    f"{_step_advice(moves, state, weights, line)}"
                )
    return "The repeated states make the chain spend more time in states with large weights."


def _moves_fit(moves: Floats, row: Floats) -> bool:
    counts = (moves[:, None] == np.arange(len(row))).sum(axis=0)
    return counts.sum() == len(moves) and plausible(counts, len(moves), row.round(12))


def _step_advice(moves: Floats, state: int, weights: list[float], line: Floats) -> str:
    end = "If the proposed state is outside the list, reject it and stay in the same state."
    if (np.abs(moves - state) > 1).any() or moves.min() < 0 or moves.max() >= len(weights):
        return end
    if state not in moves:
        # A function that reflects at the ends may handle every other rejection correctly.
        stay = "After any rejection, the next state is the same state."
        return f"Your function never stays in state {state}. {stay} {end if state == 0 else ''}"
    if _moves_fit(moves, markov.metropolis_chain(1 / np.array(weights), line).matrix[state]):
        return "Your ratio is upside down. Accept with probability min(1, new weight / old weight)."
    return ""


def _hastings(function: Callable[..., object]) -> str:
    mistakes: dict[str, Version] = {
        "Your ratio is upside down, so it favours the pages with many links.": lambda here, there: (
            min(1, there / here)
        ),
        "A probability must be from 0 to 1.": lambda here, there: here / there,
        "Your rule satisfies detailed balance, but it rejects more often than is necessary. "
        "Metropolis–Hastings always accepts the move in one of the two directions.": (
            lambda here, there: here / (here + there)
        ),
    }
    cases = [(1, 2), (2, 1), (3, 3), (2, 5), (6, 4), (99, 100), (1, 1000)]
    require_cases(function, cases, lambda here, there: min(1.0, here / there), mistakes)
    return "The rule needs only these two pages, and not the number of pages on the site."


EXERCISES = {
    "20.1": Exercise(
        "shuffle",
        _shuffle,
        hints=(
            "What does the faulty function do with two cards?",
            "`rng.integers(a, b)` gives an integer from `a` to `b - 1`. Place `i` must be able to "
            "keep its card.",
        ),
        explanation="The faulty version never lets place $i$ keep its card, so it gives only "
        "$(n - 1)!$ of the $n!$ orders. Choosing `j` from `i` onwards gives Fisher–Yates.",
        code='''
        def shuffle(cards, rng):
            """Return the list `cards` in a uniformly random order, using `rng`."""
            for i in range(len(cards) - 1):
                j = rng.integers(i, len(cards))  # choose place i or a later place
                cards[i], cards[j] = cards[j], cards[i]
            return cards
        ''',
        rules=(
            ONLY_RNG,
            Rule("by changing one thing", without=("shuffle", "permutation", "permuted")),
        ),
    ),
    "20.2": Exercise(
        "rules",
        _no_two_ones,
        hints=(
            "How can such a word begin? List the cases so that no word belongs to two cases.",
            "There are four cases: the empty word, the word 1, a 0 followed by an allowed word, "
            "and 10 followed by an allowed word.",
        ),
        explanation="Every allowed word belongs to exactly one of the four cases, and its first "
        "two letters show which case. So the grammar is unambiguous.",
        code='rules = {"S": ["", "1", "0S", "10S"]}',
    ),
    "20.3": Exercise(
        "shares_of_time",
        _invariant,
        hints=(
            "In the long run, each door is used equally often in both directions.",
            "So (fraction of time in a room) / (its number of doors) is the same for every room.",
        ),
        explanation="By detailed balance, the time in a room is proportional to its number of "
        "doors. These numbers are 3, 2, 2 and 1, and their sum is 8.",
        code="shares_of_time = [3 / 8, 2 / 8, 2 / 8, 1 / 8]",
    ),
    "20.4": Exercise(
        "metropolis_step",
        _metropolis_step,
        hints=(
            "The rejection method tries again after a rejection. Does Metropolis do that too?",
            "Make one proposal. If it is outside the list, or is rejected, return the same state.",
        ),
        explanation="A rejection also counts as a step. Trying again until a move is accepted "
        "removes the repeated states, so the chain spends too little time in states with large "
        "weights.",
        code='''
        def metropolis_step(weights, state, rng):
            """Return the state after `state`, for the list of `weights`, using `rng`."""
            candidate = state + (1 if rng.random() < 0.5 else -1)  # make one proposal
            if 0 <= candidate < len(weights) and rng.random() < weights[candidate] / weights[state]:
                return candidate  # accept the move
            return state  # reject the move, and repeat the state
        ''',
        rules=(ONLY_RNG,),
    ),
    "20.5": Exercise(
        "acceptance",
        _hastings,
        hints=(
            "All pages have the same probability, so only the ratio $Q_{ji}/Q_{ij}$ is left.",
            "The move is proposed with probability `1 / links_here`, and the reverse move with "
            "probability `1 / links_there`.",
        ),
        explanation="The ratio $Q_{ji}/Q_{ij}$ equals `links_here / links_there`. A page with many "
        "links is proposed more often than other pages, so we must accept it less often.",
        code='''
        def acceptance(links_here, links_there):
            """Return the acceptance probability, from `links_here` and `links_there`."""
            return min(1, links_here / links_there)
        ''',
    ),
}
