"""Figures with controls, and the frame for making your own.

Each function returns an `Explorer`; leave it on the last line of a cell to see it. Its arguments
are the starting values of its controls.

>>> from coursekit import explore
>>> explore.orbit(a=5, c=3, m=16).settings
{'a': 5, 'c': 3, 'm': 16, 'seed': 7, 'steps': 3}
"""

from coursekit.explore._chapters.ch00_start_here import darts
from coursekit.explore._chapters.ch01_probability_by_experiment import running_mean, sums
from coursekit.explore._chapters.ch02_congruential_generators import (
    bit_planes,
    orbit,
    periods,
    switch_network,
)
from coursekit.explore._chapters.ch03_longer_recurrences import (
    black_box,
    streams,
    tortoise_and_hare,
)
from coursekit.explore._chapters.ch04_lattices_and_randu import cube, lines, merit
from coursekit.explore._chapters.ch05_chi_square_pitfalls import binning, false_alarms, power
from coursekit.explore._chapters.ch06_testing_generators import pvalues, report_cards
from coursekit.explore._chapters.ch07_inversion import inversion, searches
from coursekit.explore._chapters.ch08_rejection import envelope, squeeze
from coursekit.explore._chapters.ch09_alias_method import levelling, lookup_cost
from coursekit.explore._chapters.ch10_poisson_tabulation import binomial, poisson_table
from coursekit.explore._chapters.ch11_composition_and_normals import (
    normal_tails,
    spirals,
    trapezoid,
)
from coursekit.explore._chapters.ch12_monte_carlo import (
    failing_links,
    hit_or_miss,
    importance,
    particles,
)
from coursekit.explore._chapters.ch13_processes_and_recursions import (
    arrivals,
    epidemic,
    ruin,
    slotted_buffer,
)
from coursekit.explore._chapters.ch14_mm1_and_littles_law import delay, littles_law, queue
from coursekit.explore._chapters.ch15_event_driven_simulation import heap, stepper, variability
from coursekit.explore._chapters.ch16_disciplines_and_networks import disciplines, network, quantum
from coursekit.explore._chapters.ch17_transient_removal import cut, warm_up
from coursekit.explore._chapters.ch18_confidence_intervals import batches, cycles, intervals
from coursekit.explore._chapters.ch19_comparing_systems import buffers, common_numbers
from coursekit.explore._chapters.ch20_markov_chain_sampling import (
    converging,
    independent_sets,
    shuffles,
)
from coursekit.explore._chapters.ch21_a_complete_study.own_file import own_file
from coursekit.explore._chapters.ch21_a_complete_study.worker import worker
from coursekit.explore._chapters.ch22_a_call_centre import patience, priorities, rota
from coursekit.explore._chapters.ch23_models_as_processes import production_line, users
from coursekit.explore._chapters.ch24_inside_numpys_generator import avalanche, ziggurat
from coursekit.explore._chapters.ch25_better_than_random import error_rates, point_sets
from coursekit.explore._chapters.ch26_tails_and_rare_events import splitting, tilt
from coursekit.explore._chapters.ch27_choosing_the_best import cost_surface, race
from coursekit.explore._chapters.ch28_your_own_project.sensitivity import sensitivity
from coursekit.explore._chapters.ch28_your_own_project.watch import watch
from coursekit.explore._frame import (
    Choice,
    Control,
    Explorer,
    Integer,
    Numbers,
    Scale,
    Seed,
    Slider,
    cloud,
)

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
    "avalanche",
    "batches",
    "binning",
    "binomial",
    "bit_planes",
    "black_box",
    "buffers",
    "cloud",
    "common_numbers",
    "converging",
    "cost_surface",
    "cube",
    "cut",
    "cycles",
    "darts",
    "delay",
    "disciplines",
    "envelope",
    "epidemic",
    "error_rates",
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
    "patience",
    "periods",
    "point_sets",
    "poisson_table",
    "power",
    "priorities",
    "production_line",
    "pvalues",
    "quantum",
    "queue",
    "race",
    "report_cards",
    "rota",
    "ruin",
    "running_mean",
    "searches",
    "sensitivity",
    "shuffles",
    "slotted_buffer",
    "spirals",
    "splitting",
    "squeeze",
    "stepper",
    "streams",
    "sums",
    "switch_network",
    "tilt",
    "tortoise_and_hare",
    "trapezoid",
    "users",
    "variability",
    "warm_up",
    "watch",
    "worker",
    "ziggurat",
]
