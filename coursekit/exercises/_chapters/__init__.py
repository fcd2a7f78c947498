"""The exercises, in a file for each chapter. They are built from `_frame`."""

from __future__ import annotations

import functools
import importlib
import pkgutil

from coursekit.exercises._frame import Exercise


@functools.cache
def all_exercises() -> dict[str, Exercise]:
    """Collect ``EXERCISES`` from every file of this folder."""
    found: dict[str, Exercise] = {}
    for module in pkgutil.iter_modules(__path__):
        found |= importlib.import_module(f"{__name__}.{module.name}").EXERCISES
    return found
