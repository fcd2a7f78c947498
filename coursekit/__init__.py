"""The package behind the course on random numbers and stochastic simulation.

Import the parts you need, as in ``from coursekit import generators, queues``.

==============  ==========================================================
``generators``  uniform generators, their periods and their streams
``lattice``     the spectral test, and the planes of a congruential generator
``randomness``  statistical tests of generators, and a report card
``variates``    samplers for other distributions, with their exact distribution and their cost
``estimation``  warm-up, confidence intervals, replications and comparisons
``montecarlo``  volumes, reliability, particles, projects, variance reduction
``markov``      random objects, Markov chains and Metropolis–Hastings
``processes``   processes simulated by an equation
``events``      an event-driven simulator
``queues``      simulated queues and networks, and their exact theory
``data``        reading measurements, and fitting distributions to them
``plots``       the figures of the course
``explore``     figures with controls
``exercises``   checks, hints and solutions
``classroom``   the set-up call and the tables that the notebooks use
``marking``     marked assignments: variants, handouts and marks
``publishing``  re-running notebooks, presenting them, and the book
==============  ==========================================================
"""

from coursekit._checks import CourseWarning

__all__ = ["CourseWarning", "__version__"]

__version__ = "0.1.0"
