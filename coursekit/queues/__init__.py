"""Simulated queues, and the exact results to hold them against.

>>> from coursekit import queues
>>> trace = queues.mm1(arrival_rate=8, service_rate=15, customers=1_000_000, rng=1)
>>> round(trace.mean_in_system, 1), round(queues.theory.mm1(8, 15).mean_in_system, 1)
(1.1, 1.1)
"""

from coursekit.queues import theory
from coursekit.queues._estimate_rates import estimate_rates
from coursekit.queues._from_times import from_times
from coursekit.queues._mm1 import mm1
from coursekit.queues._model.customer import Customer
from coursekit.queues._model.disciplines import DISCIPLINES, Discipline, Job
from coursekit.queues._model.schedules import Breakdowns, Rates, Shifts
from coursekit.queues._model.station import Station
from coursekit.queues._network import simulate_network
from coursekit.queues._replay import replay
from coursekit.queues._results.journeys import Journeys
from coursekit.queues._results.little import LittlesLaw, littles_law
from coursekit.queues._results.trace import Trace
from coursekit.queues._simulate import simulate

__all__ = [
    "DISCIPLINES",
    "Breakdowns",
    "Customer",
    "Discipline",
    "Job",
    "Journeys",
    "LittlesLaw",
    "Rates",
    "Shifts",
    "Station",
    "Trace",
    "estimate_rates",
    "from_times",
    "littles_law",
    "mm1",
    "replay",
    "simulate",
    "simulate_network",
    "theory",
]
