"""Independent sets of a graph, in which no two nodes are neighbours: listed, and walked among."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from coursekit import _checks
from coursekit._display import Result
from coursekit._types import Booleans, Integers, Node
from coursekit.estimation import SteadyState
from coursekit.generators import Rng, uniforms
from coursekit.markov._chain import MOST_STATES, MOST_STEPS, Chain, chain_mean

# The neighbours of each node, or a list of edges.
Graph: TypeAlias = Mapping[Any, Iterable[Node]] | Iterable[tuple[Node, Node]]

_MOST_SETS = 10**6


def neighbours_of(graph: Graph) -> dict[Node, list[Node]]:
    """Return each node's neighbours, from a list of edges or from a dictionary of neighbours.

    Edges go both ways, even if the dictionary gives only one.

    Examples
    --------
    >>> neighbours_of([("a", "b"), ("b", "c")])
    {'a': ['b'], 'b': ['a', 'c'], 'c': ['b']}
    """
    try:
        if isinstance(graph, Mapping):
            edges, nodes = [(a, b) for a in graph for b in graph[a]], list(graph)
        else:
            edges = [(a, b) for a, b in graph]
            nodes = [node for edge in edges for node in edge]
        found: dict[Node, dict[Node, None]] = {node: {} for node in nodes}
    except (TypeError, ValueError):
        raise TypeError(
            "graph must be a list of edges, or a dictionary from each node to its neighbours; got "
            f"{_checks.shown(graph)}"
        ) from None
    for a, b in edges:
        if b not in found:
            raise ValueError(f"node {a!r} has the neighbour {b!r}, which is not a node of graph")
        if a == b:
            raise ValueError(f"node {a!r} is joined to itself")
        found[a][b] = found[b][a] = None
    if not found:
        raise ValueError("graph is empty: give at least one node")
    return {node: list(others) for node, others in found.items()}


def grid_graph(rows: int, columns: int) -> dict[tuple[int, int], list[tuple[int, int]]]:
    """Return a grid of nodes (column, row), each joined to those beside, above and below it.

    Examples
    --------
    >>> grid_graph(1, 2)
    {(0, 0): [(1, 0)], (1, 0): [(0, 0)]}
    """
    rows, columns = (
        _checks.integer("rows", rows, 1, 500),
        _checks.integer("columns", columns, 1, 500),
    )
    around = [(-1, 0), (1, 0), (0, -1), (0, 1)]
    return {
        (x, y): [(x + i, y + j) for i, j in around if 0 <= x + i < columns and 0 <= y + j < rows]
        for y in range(rows)
        for x in range(columns)
    }


def independent_sets(graph: Graph) -> list[tuple[Node, ...]]:
    """Return every independent set, from the empty one on, if there are at most a million.

    Parameters
    ----------
    graph : list of edges, or dict from each node to its neighbours

    Examples
    --------
    >>> independent_sets([("a", "b"), ("b", "c")])
    [(), ('a',), ('b',), ('c',), ('a', 'c')]
    """
    return _enumerate(neighbours_of(graph), _MOST_SETS)


def _enumerate(graph: dict[Node, list[Node]], most: int) -> list[tuple[Node, ...]]:
    sets: list[tuple[Node, ...]] = [()]
    for node, others in graph.items():
        near = set(others)
        sets += [(*chosen, node) for chosen in sets if near.isdisjoint(chosen)]
        if len(sets) > most:
            raise ValueError(
                f"the graph has more than {most:,} independent sets, too many to list: draw some "
                "with independent_set_walk"
            )
    return sets


def independent_set_chain(graph: Graph, weight: float = 1) -> Chain[tuple[Node, ...]]:
    """Return the exact chain that `independent_set_walk` follows, for at most 2,000 sets.

    Examples
    --------
    >>> independent_set_chain([("a", "b")], weight=2).invariant().round(6)
    array([0.2, 0.4, 0.4])
    """
    graph, weight = neighbours_of(graph), _checks.positive("weight", weight)
    sets = _enumerate(graph, MOST_STATES)
    numbers, moves = {frozenset(s): i for i, s in enumerate(sets)}, np.zeros((len(sets), len(sets)))
    for chosen, i in numbers.items():
        for node in graph:
            j = numbers.get(chosen ^ {node}, i)
            accepted = min(1, 1 / weight if node in chosen else weight)
            moves[i, j] += accepted / len(graph)
            moves[i, i] += (1 - accepted) / len(graph)
    return Chain(moves, sets)


@dataclass(frozen=True, repr=False, eq=False)
class SetWalk(Result):
    """A walk among independent sets, from the empty one.

    Attributes
    ----------
    nodes : list
    changes : ndarray
        For each step, the index of the node that came or went, or -1.
    sizes : ndarray
        Of the set at the start, and after each step.
    """

    nodes: list[Node]
    changes: Integers
    sizes: Integers

    def at(self, step: int) -> tuple[Node, ...]:
        """Return the set after this many steps."""
        so_far = self.changes[: _checks.integer("step", step, low=0, high=len(self.changes))]
        inside: Booleans = np.bincount(so_far[so_far >= 0], minlength=len(self.nodes)) % 2 == 1
        return tuple(self.nodes[i] for i in np.flatnonzero(inside))

    @property
    def best(self) -> tuple[Node, ...]:
        """The first of the largest sets that it met."""
        return self.at(int(self.sizes.argmax()))

    def mean_size(self, confidence: float = 0.95) -> SteadyState:
        """Return an interval for the mean size, allowing for correlation."""
        return chain_mean(self.sizes, confidence)

    def _summary(self) -> dict[str, object]:
        return {
            "steps": len(self.changes),
            "last_size": self.sizes[-1],
            "largest": self.sizes.max(),
        }


def independent_set_walk(graph: Graph, steps: int, rng: Rng, weight: ArrayLike = 1) -> SetWalk:
    """Walk so that, in the long run, a set has a probability proportional to weight ** its size.

    A step takes two uniforms. The first picks a node, to be removed if it is in the set, or added
    if no neighbour is. The second accepts that with probability min(1, 1/weight) or min(1, weight).

    Parameters
    ----------
    graph : list of edges, or dict from each node to its neighbours
    steps : int
        At most ten million.
    rng : int or generator
    weight : float or array of float
        λ. With 1, all the sets are equally likely. Give one for each step to anneal.

    Examples
    --------
    >>> len(independent_set_walk(grid_graph(3, 3), steps=5000, rng=1, weight=3).best)
    5
    """
    graph, steps = neighbours_of(graph), _checks.integer("steps", steps, low=1, high=MOST_STEPS)
    weights = _checks.finite_array("weight", np.ravel(weight))
    if len(weights) not in (1, steps) or weights.min() < 1e-100:
        raise ValueError(f"weight must be above 0: one number, or {steps:,}, one for each step")
    numbers = {node: i for i, node in enumerate(graph)}
    others = [[numbers[other] for other in graph[node]] for node in graph]
    picks, luck = uniforms(rng, 2 * steps).reshape(steps, 2).T
    moves = (
        (len(graph) * picks).astype(int).tolist(),
        (luck < weights).tolist(),
        (luck < 1 / weights).tolist(),
    )
    inside, blockers, signs = [False] * len(graph), [0] * len(graph), []
    for node, may_add, may_remove in zip(*moves, strict=True):
        sign = -may_remove if inside[node] else int(may_add and not blockers[node])
        if sign:
            inside[node] = not inside[node]
            for other in others[node]:
                blockers[other] += sign
        signs.append(sign)
    return SetWalk(list(graph), np.where(signs, moves[0], -1), np.cumsum([0, *signs]))
