"""Figures with controls, and the frame for making your own.

Each function returns an `Explorer`; leave it on the last line of a cell to see it. Its arguments
are the starting values of its controls.

>>> from coursekit import explore
>>> explore.orbit(a=5, c=3, m=16).settings
{'a': 5, 'c': 3, 'm': 16, 'seed': 7, 'steps': 3}
"""

from coursekit.explore._cloud import cloud
from coursekit.explore._controls import Choice, Control, Integer, Scale, Seed, Slider
from coursekit.explore._frame import Explorer
from coursekit.explore._generators import bit_planes, orbit, periods, switch_network
from coursekit.explore._lattice import cube, lines, merit
from coursekit.explore._monte_carlo import darts
from coursekit.explore._queues import delay, littles_law, queue

__all__ = [
    "Choice",
    "Control",
    "Explorer",
    "Integer",
    "Scale",
    "Seed",
    "Slider",
    "bit_planes",
    "cloud",
    "cube",
    "darts",
    "delay",
    "lines",
    "littles_law",
    "merit",
    "orbit",
    "periods",
    "queue",
    "switch_network",
]
