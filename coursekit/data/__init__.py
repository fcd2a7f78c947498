"""Real measurements: reading them, checking them, and fitting distributions to them.

>>> from coursekit import data
>>> starts, ends = data.read_columns(data.worker_log(), ["start", "finish"])
>>> len(starts), bool((ends > starts).all())
(4000, True)
"""

from coursekit.data._columns.options import TIME_FORMATS
from coursekit.data._fitting.diagnosis import independence, steadiness
from coursekit.data._fitting.families import FAMILIES, fit_family
from coursekit.data._fitting.fits import Fit, Fits, fit
from coursekit.data._guessing import ColumnGuess, guess_columns
from coursekit.data._logs.log import Log
from coursekit.data._logs.reading import read_log
from coursekit.data._reading import column_names, read_column, read_columns
from coursekit.data._recording import clinic_log, record_log, worker_log
from coursekit.data._rows import read_rows

__all__ = [
    "FAMILIES",
    "TIME_FORMATS",
    "ColumnGuess",
    "Fit",
    "Fits",
    "Log",
    "clinic_log",
    "column_names",
    "fit",
    "fit_family",
    "guess_columns",
    "independence",
    "read_column",
    "read_columns",
    "read_log",
    "read_rows",
    "record_log",
    "steadiness",
    "worker_log",
]
