"""Running a model: drawing its customers, and serving them by a recursion or by an event loop.

The event loop does the same job as `coursekit.events`, but it saves time in three ways. An event is
a plain tuple. A customer is only a number. A station records only its spells of service, and NumPy
calculates all the waits and departures from those spells at the end of the run.
"""
