"""The probability that two nodes of a network stay connected when its links may fail."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from coursekit import _checks
from coursekit._types import Booleans, Floats, Node
from coursekit.estimation import Interval, proportion_interval
from coursekit.generators import Rng
from coursekit.montecarlo._blocks import uniform_rows

# The probability that each works: by its pair of nodes, or as the last of a triple.
Links: TypeAlias = Mapping[Any, float] | Iterable[tuple[Node, Node, float]]

_MOST_LINKS, _MOST_ENUMERATED = 2000, 25
_BLOCK_BITS = 16


class Network:
    """Checked links, with their nodes numbered."""

    def __init__(self, links: Links, source: Node, target: Node) -> None:
        try:
            rows = (
                [(*ends, q) for ends, q in links.items()] if isinstance(links, Mapping) else links
            )
            firsts, seconds, chances = zip(*rows, strict=True)
            numbers = {node: i for i, node in enumerate(dict.fromkeys(firsts + seconds))}
        except (TypeError, ValueError):
            raise TypeError(
                "links must be like {('s', 'a'): 0.9, ...} or [('s', 'a', 0.9), ...], got "
                f"{_checks.shown(links)}"
            ) from None
        _checks.integer("the number of links", len(chances), high=_MOST_LINKS)
        for name, node in [("source", source), ("target", target)]:
            if node not in list(numbers):
                raise ValueError(
                    f"{name} is {_checks.shown(node)}, which no link touches; the nodes are "
                    f"{_checks.shown(list(numbers))}"
                )
        self.ends = [(numbers[a], numbers[b]) for a, b in zip(firsts, seconds, strict=True)]
        self.chances = np.array(
            [_checks.between("each link's probability", q, 0, 1) for q in chances]
        )
        self.nodes, self.source, self.target = list(numbers), numbers[source], numbers[target]

    def connected(self, working: Booleans) -> Booleans:
        """Tell, for each row of link states, whether the source reaches the target.

        Each trial is one bit of a very long integer, so one operation moves them all along a link.
        """
        packed = np.packbits(working.T, axis=1, bitorder="little")
        works = [int.from_bytes(row.tobytes(), "little") for row in packed]
        links, reached, before = (
            list(zip(self.ends, works, strict=True)),
            [0] * len(self.nodes),
            None,
        )
        reached[self.source] = (1 << len(working)) - 1
        while reached != before:
            before = list(reached)
            for (a, b), up in links:
                crossing = (reached[a] | reached[b]) & up
                reached[a] |= crossing
                reached[b] |= crossing
            links.reverse()  # so that a long chain is quick whichever way it was listed
        answers = np.frombuffer(reached[self.target].to_bytes(packed.shape[1], "little"), np.uint8)
        return np.unpackbits(answers, count=len(working), bitorder="little").astype(bool)


def reliability(
    links: Links, source: Node, target: Node, size: int, rng: Rng, confidence: float = 0.95
) -> Interval:
    """Estimate the probability that working links join ``source`` to ``target``.

    Parameters
    ----------
    links : dict or list
        From each pair of nodes to the probability that its link works; or triples (node, node,
        probability), which allow parallel links. At most 2,000. They work both ways, and fail
        independently.
    source, target
        Two of the nodes.
    size : int
        The number of trials. Each takes one uniform for each link, in order.
    rng : int or generator
    confidence : float

    Examples
    --------
    >>> 0.75 in reliability([("s", "t", 0.5), ("s", "t", 0.5)], "s", "t", size=10_000, rng=1)
    True
    """
    network, confidence = Network(links, source, target), _checks.confidence_level(confidence)
    trials = uniform_rows(size, len(network.ends), rng)
    hits = sum(int(network.connected(u < network.chances).sum()) for u in trials)
    return proportion_interval(hits, size, confidence)


def exact_reliability(links: Links, source: Node, target: Node) -> float:
    """Return the same probability exactly, by going through every state of at most 25 links.

    Examples
    --------
    >>> bridge = dict.fromkeys([("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")], 0.9)
    >>> round(exact_reliability(bridge, "s", "t"), 9)
    0.97848
    """
    network = Network(links, source, target)
    if (count := len(network.ends)) > _MOST_ENUMERATED:
        raise ValueError(
            f"{count} links have 2**{count} states, and enumeration stops at {_MOST_ENUMERATED} "
            "links: use reliability, which samples them"
        )
    # The first links take all their states within a block, and the others one state for each block.
    inner, outer = (_states(q) for q in np.split(network.chances, [_BLOCK_BITS]))
    working, total = np.empty((count, len(inner[0])), bool).T, 0.0
    working[:, :_BLOCK_BITS] = inner[0]
    for state, chance in zip(*outer, strict=True):
        working[:, _BLOCK_BITS:] = state
        total += chance * inner[1][network.connected(working)].sum()
    return min(1.0, float(total))


def _states(chances: Floats) -> tuple[Booleans, Floats]:
    """Return every state of some links as a row, and the probability of each."""
    states = (np.arange(2 ** len(chances))[:, None] >> np.arange(len(chances))) % 2 == 1
    return states, np.where(states, chances, 1 - chances).prod(axis=1)
