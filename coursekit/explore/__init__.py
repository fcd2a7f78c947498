"""Figures with controls, and the frame for making your own.

Each function returns an `Explorer`; leave it on the last line of a cell to see it. Its arguments
are the starting values of its controls.

>>> from coursekit import explore
>>> explore.orbit(a=5, c=3, m=16).settings
{'a': 5, 'c': 3, 'm': 16, 'seed': 7, 'steps': 3}
"""

from coursekit.explore._alias import levelling, lookup_cost
from coursekit.explore._chi_square import binning, false_alarms, power
from coursekit.explore._cloud import cloud
from coursekit.explore._controls import Choice, Control, Integer, Numbers, Scale, Seed, Slider
from coursekit.explore._counts import binomial, poisson_table
from coursekit.explore._frame import Explorer
from coursekit.explore._generators import bit_planes, orbit, periods, switch_network
from coursekit.explore._inversion import inversion, searches
from coursekit.explore._lattice import cube, lines, merit
from coursekit.explore._monte_carlo import darts
from coursekit.explore._normals import normal_tails, spirals, trapezoid
from coursekit.explore._probability import running_mean, sums
from coursekit.explore._queues import delay, littles_law, queue
from coursekit.explore._recurrences import black_box, streams, tortoise_and_hare
from coursekit.explore._rejection import envelope, squeeze
from coursekit.explore._testing import pvalues, report_cards

__all__ = [
    "Choice",
    "Control",
    "Explorer",
    "Integer",
    "Numbers",
    "Scale",
    "Seed",
    "Slider",
    "binning",
    "binomial",
    "bit_planes",
    "black_box",
    "cloud",
    "cube",
    "darts",
    "delay",
    "envelope",
    "false_alarms",
    "inversion",
    "levelling",
    "lines",
    "littles_law",
    "lookup_cost",
    "merit",
    "normal_tails",
    "orbit",
    "periods",
    "poisson_table",
    "power",
    "pvalues",
    "queue",
    "report_cards",
    "running_mean",
    "searches",
    "spirals",
    "squeeze",
    "streams",
    "sums",
    "switch_network",
    "tortoise_and_hare",
    "trapezoid",
]
