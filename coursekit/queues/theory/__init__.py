"""Exact results, to hold the simulated queues against."""

from coursekit.queues.theory._birth_death import Stationary, mm1, mmc
from coursekit.queues.theory._closed import Closed, mva
from coursekit.queues.theory._erlang import (
    ErlangA,
    erlang_a,
    erlang_b,
    erlang_c,
    erlang_c_service_level,
)
from coursekit.queues.theory._mg1 import Means, mg1
from coursekit.queues.theory._networks import Jackson, jackson, two_queues
from coursekit.queues.theory._priorities import cobham
from coursekit.queues.theory._simplified import as_jackson
from coursekit.queues.theory._transient import mm1_transient

__all__ = [
    "Closed",
    "ErlangA",
    "Jackson",
    "Means",
    "Stationary",
    "as_jackson",
    "cobham",
    "erlang_a",
    "erlang_b",
    "erlang_c",
    "erlang_c_service_level",
    "jackson",
    "mg1",
    "mm1",
    "mm1_transient",
    "mmc",
    "mva",
    "two_queues",
]
