"""Exact results, to hold the simulated queues against."""

from coursekit.queues.theory._birth_death import Stationary, mm1, mmc
from coursekit.queues.theory._mg1 import Means, mg1
from coursekit.queues.theory._networks import Jackson, jackson, two_queues
from coursekit.queues.theory._transient import mm1_transient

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
