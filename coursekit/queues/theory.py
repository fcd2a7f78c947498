"""Exact results, to hold the simulated queues against."""

from coursekit.queues._markovian import Stationary, mm1, mmc
from coursekit.queues._network_theory import Jackson, jackson, two_queues
from coursekit.queues._pollaczek import Means, mg1
from coursekit.queues._transient import mm1_transient

__all__ = [
    "Jackson",
    "Means",
    "Stationary",
    "jackson",
    "mg1",
    "mm1",
    "mm1_transient",
    "mmc",
    "two_queues",
]
