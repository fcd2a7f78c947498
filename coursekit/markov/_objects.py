"""Permutations, subsets, trees and graphs, each drawn with equal probability."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sized
from typing import TypeVar, cast

import numpy as np

from coursekit import _checks
from coursekit.generators import Rng, as_rng, uniforms

Item = TypeVar("Item")

_MOST_ITEMS = 10**7


def _items(items: int | Iterable[Item]) -> list[Item]:
    if not isinstance(items, Iterable):
        count = _checks.integer("items, as a count,", items, low=0, high=_MOST_ITEMS)
        return cast(list[Item], list(range(count)))
    if isinstance(items, Sized):
        _checks.integer("the number of items", len(items), high=_MOST_ITEMS)
    # A set has no order of its own, and without one a seed would not repeat its result.
    return sorted(items, key=repr) if isinstance(items, set | frozenset) else list(items)


def _uniforms(count: int, rng: Rng) -> list[float]:
    return uniforms(rng, max(count, 0)).tolist()


def _shuffle_first(items: list[Item], count: int, rng: Rng) -> None:
    for i, u in enumerate(_uniforms(count, rng)):
        j = i + int((len(items) - i) * u)
        items[i], items[j] = items[j], items[i]


def permutation(items: int | Iterable[Item], rng: Rng) -> list[Item]:
    """Return the items in a random order: each place in turn gets one of those that are left.

    This is Fisher and Yates's shuffle. A number n stands for the items 0 … n-1.

    Examples
    --------
    >>> permutation("abcde", rng=1)
    ['c', 'e', 'a', 'b', 'd']
    """
    shuffled = _items(items)
    _shuffle_first(shuffled, len(shuffled) - 1, rng)
    return shuffled


def subset(items: int | Iterable[Item], rng: Rng, size: int | None = None) -> list[Item]:
    """Return a random subset, in the items' own order: of any size, or of the one that is given.

    Examples
    --------
    >>> subset("abcde", rng=1), subset("abcde", rng=1, size=2)
    (['c', 'e'], ['c', 'e'])
    """
    pool = _items(items)
    if size is None:
        return [item for item, u in zip(pool, _uniforms(len(pool), rng), strict=True) if u < 0.5]
    places = list(range(len(pool)))
    _shuffle_first(places, _checks.integer("size", size, low=0, high=len(pool)), rng)
    return [pool[place] for place in sorted(places[:size])]


def labelled_tree(n: int, rng: Rng) -> list[tuple[int, int]]:
    """Return the edges of one of the n^(n-2) trees on the nodes 0 … n-1, from its Prüfer code.

    Examples
    --------
    >>> labelled_tree(4, rng=1)
    [(0, 2), (1, 3), (2, 3)]
    """
    n = _checks.integer("n", n, low=1, high=10**6)
    code = [int(n * u) for u in _uniforms(n - 2, rng)]
    to_come = np.bincount(code, minlength=n).tolist()
    leaves, edges = [node for node in range(n) if not to_come[node]], []
    for node in code:
        edges.append(sorted((heapq.heappop(leaves), node)))
        to_come[node] -= 1
        if not to_come[node]:
            heapq.heappush(leaves, node)
    return sorted((a, b) for a, b in [*edges, sorted(leaves)]) if n > 1 else []


def random_graph(n: int, rng: Rng, p: float = 0.5) -> dict[int, list[int]]:
    """Return the neighbours of 0 … n-1, when each possible edge is there with probability ``p``.

    With p = 1/2, every graph on those nodes is equally likely. n is at most 5,000.

    Examples
    --------
    >>> random_graph(3, rng=1)
    {0: [], 1: [2], 2: [1]}
    """
    n, p = _checks.integer("n", n, low=1, high=5000), _checks.between("p", p, 0, 1)
    joined, source = np.zeros((n, n), bool), as_rng(rng)
    for node in range(n - 1):
        joined[node, node + 1 :] = uniforms(source, n - 1 - node) < p
    return {node: np.flatnonzero(row).tolist() for node, row in enumerate(joined | joined.T)}
