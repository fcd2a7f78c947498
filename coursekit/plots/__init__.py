"""The figures of the course.

Each function takes results and draws them on ``ax``, or on a new figure if there is none. It
returns nothing, so that a notebook cell shows the picture alone: to add to a figure, make the
axes with `panels` and pass them in. Simulation is always solid blue, and theory dashed black.

>>> from coursekit import generators, plots
>>> left, right = plots.panels(2)
>>> u = generators.named("minstd", seed=1).random(1000)
>>> plots.histogram(u, ax=left)
>>> plots.pairs(u, ax=right)
"""

from coursekit.plots._cloud import cloud
from coursekit.plots._distributions import (
    density,
    distribution,
    masses,
    quantiles,
    tail,
)
from coursekit.plots._estimates import compare, correlogram, intervals
from coursekit.plots._generators import bit_planes, clock, period_map, switch_network
from coursekit.plots._graphs import graph, tasks
from coursekit.plots._heap import heap
from coursekit.plots._lattice import lines, merit_by_dimension, merit_by_multiplier
from coursekit.plots._little import area
from coursekit.plots._network import network
from coursekit.plots._queues import delay, population, time_shares, timeline
from coursekit.plots._randomness import counts, pvalues, report_cards
from coursekit.plots._runs import batches, cycles
from coursekit.plots._samples import (
    bars,
    darts,
    estimates,
    histogram,
    pairs,
    running_mean,
    sequence,
)
from coursekit.plots._style import SIMULATION, THEORY, panels, use_style
from coursekit.plots._tracks import tracks
from coursekit.plots._variates import alias_table, inversion, rejection

__all__ = [
    "SIMULATION",
    "THEORY",
    "alias_table",
    "area",
    "bars",
    "batches",
    "bit_planes",
    "clock",
    "cloud",
    "compare",
    "correlogram",
    "counts",
    "cycles",
    "darts",
    "delay",
    "density",
    "distribution",
    "estimates",
    "graph",
    "heap",
    "histogram",
    "intervals",
    "inversion",
    "lines",
    "masses",
    "merit_by_dimension",
    "merit_by_multiplier",
    "network",
    "pairs",
    "panels",
    "period_map",
    "population",
    "pvalues",
    "quantiles",
    "rejection",
    "report_cards",
    "running_mean",
    "sequence",
    "switch_network",
    "tail",
    "tasks",
    "time_shares",
    "timeline",
    "tracks",
    "use_style",
]
