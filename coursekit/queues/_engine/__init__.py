"""The event loop behind every queue that no recursion can serve.

It does what `coursekit.events` does, with three savings. An event is a plain tuple. A customer is
only a number. And a station writes down nothing but its spells of service, from which NumPy works
out all the waits and departures at the end.
"""
