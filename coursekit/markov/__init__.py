"""Drawing complicated objects: directly where that is possible, and by Markov chains where not.

>>> from coursekit import markov
>>> weather = markov.Chain({"dry": {"dry": 0.8, "wet": 0.2}, "wet": {"dry": 0.6, "wet": 0.4}})
>>> weather.invariant().round(6), weather.distance("wet", steps=2).round(6)
(array([0.75, 0.25]), array([0.75, 0.15, 0.03]))
"""

from coursekit.markov._chain import Chain
from coursekit.markov._grammar import Grammar
from coursekit.markov._independent import (
    Graph,
    SetWalk,
    grid_graph,
    independent_set_chain,
    independent_set_walk,
    independent_sets,
    neighbours_of,
)
from coursekit.markov._metropolis import Walk, anneal, metropolis, metropolis_chain
from coursekit.markov._objects import labelled_tree, permutation, random_graph, subset

__all__ = [
    "Chain",
    "Grammar",
    "Graph",
    "SetWalk",
    "Walk",
    "anneal",
    "grid_graph",
    "independent_set_chain",
    "independent_set_walk",
    "independent_sets",
    "labelled_tree",
    "metropolis",
    "metropolis_chain",
    "neighbours_of",
    "permutation",
    "random_graph",
    "subset",
]
