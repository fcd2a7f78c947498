"""Figures with controls, and the frame for making your own.

Each function returns an `Explorer`; leave it on the last line of a cell to see it. Its arguments
are the starting values of its controls.

>>> from coursekit import explore
>>> explore.orbit(a=5, c=3, m=16).settings
{'a': 5, 'c': 3, 'm': 16, 'seed': 7, 'steps': 3}
"""

from coursekit.explore._alias import levelling, lookup_cost
from coursekit.explore._calendar import heap, variability
from coursekit.explore._chi_square import binning, false_alarms, power
from coursekit.explore._cloud import cloud
from coursekit.explore._comparing import buffers, common_numbers
from coursekit.explore._controls import Choice, Control, Integer, Numbers, Scale, Seed, Slider
from coursekit.explore._counts import binomial, poisson_table
from coursekit.explore._darts import darts
from coursekit.explore._disciplines import disciplines, quantum
from coursekit.explore._frame import Explorer
from coursekit.explore._generators import bit_planes, orbit, periods, switch_network
from coursekit.explore._intervals import batches, cycles, intervals
from coursekit.explore._inversion import inversion, searches
from coursekit.explore._lattice import cube, lines, merit
from coursekit.explore._markov import converging, independent_sets, shuffles
from coursekit.explore._measurements import own_file
from coursekit.explore._monte_carlo import failing_links, hit_or_miss, importance, particles
from coursekit.explore._network import network
from coursekit.explore._normals import normal_tails, spirals, trapezoid
from coursekit.explore._probability import running_mean, sums
from coursekit.explore._processes import arrivals, epidemic, ruin, slotted_buffer
from coursekit.explore._queues import delay, littles_law, queue
from coursekit.explore._recurrences import black_box, streams, tortoise_and_hare
from coursekit.explore._rejection import envelope, squeeze
from coursekit.explore._stepper import stepper
from coursekit.explore._study import worker
from coursekit.explore._testing import pvalues, report_cards
from coursekit.explore._warmup import cut, warm_up

__all__ = [
    "Choice",
    "Control",
    "Explorer",
    "Integer",
    "Numbers",
    "Scale",
    "Seed",
    "Slider",
    "arrivals",
    "batches",
    "binning",
    "binomial",
    "bit_planes",
    "black_box",
    "buffers",
    "cloud",
    "common_numbers",
    "converging",
    "cube",
    "cut",
    "cycles",
    "darts",
    "delay",
    "disciplines",
    "envelope",
    "epidemic",
    "failing_links",
    "false_alarms",
    "heap",
    "hit_or_miss",
    "importance",
    "independent_sets",
    "intervals",
    "inversion",
    "levelling",
    "lines",
    "littles_law",
    "lookup_cost",
    "merit",
    "network",
    "normal_tails",
    "orbit",
    "own_file",
    "particles",
    "periods",
    "poisson_table",
    "power",
    "pvalues",
    "quantum",
    "queue",
    "report_cards",
    "ruin",
    "running_mean",
    "searches",
    "shuffles",
    "slotted_buffer",
    "spirals",
    "squeeze",
    "stepper",
    "streams",
    "sums",
    "switch_network",
    "tortoise_and_hare",
    "trapezoid",
    "variability",
    "warm_up",
    "worker",
]
