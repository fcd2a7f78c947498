"""A small event-driven simulator, for models of your own.

An event is a function to be called at a set time. It changes the state, and schedules more events.
Or write each customer's life as a generator, and make it a `Process`.

>>> from coursekit import events
>>> sim = events.Simulator()
>>> def ring(times_left):
...     print("ring at", sim.now)
...     if times_left:
...         sim.schedule(2.5, ring, times_left - 1)
>>> first = sim.schedule(1, ring, 2)
>>> sim.run()
ring at 1.0
ring at 3.5
ring at 6.0
"""

from coursekit.events._calendars import ArrayHeap, SortedList
from coursekit.events._event import Event
from coursekit.events._level import Level
from coursekit.events._processes import Process, Request, Resource
from coursekit.events._simulator import Simulator

__all__ = [
    "ArrayHeap",
    "Event",
    "Level",
    "Process",
    "Request",
    "Resource",
    "Simulator",
    "SortedList",
]
