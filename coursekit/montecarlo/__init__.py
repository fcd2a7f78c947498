"""Monte Carlo: answers as averages over random points, each with its confidence interval.

>>> from coursekit import montecarlo
>>> disc = montecarlo.volume(lambda p: (p**2).sum(axis=1) < 1, dim=2, size=10**6, rng=1, low=-1)
>>> montecarlo.ball_volume(2) in disc, round(disc.half_width, 3)
(True, 0.003)
"""

from coursekit.montecarlo._integrals import ball_volume, grid_integral, integral, volume
from coursekit.montecarlo._particles import Fates, particle_tracks, wall, wall_theory
from coursekit.montecarlo._point_sets import POINT_SETS, point_set
from coursekit.montecarlo._project import Project, Task, ordered_tasks, project
from coursekit.montecarlo._rare import overflow, splitting
from coursekit.montecarlo._reduction import Reduced, antithetic, control_variate, importance
from coursekit.montecarlo._reliability import exact_reliability, reliability

__all__ = [
    "POINT_SETS",
    "Fates",
    "Project",
    "Reduced",
    "Task",
    "antithetic",
    "ball_volume",
    "control_variate",
    "exact_reliability",
    "grid_integral",
    "importance",
    "integral",
    "ordered_tasks",
    "overflow",
    "particle_tracks",
    "point_set",
    "project",
    "reliability",
    "splitting",
    "volume",
    "wall",
    "wall_theory",
]
