"""Keeping a slow test of many similar cases within the time that .ci/run has."""

import pytest


def some_of(cases, every):
    """Mark the cases as sweeps, apart from the first and each one that is `every` places later."""
    return [
        pytest.param(case, marks=pytest.mark.sweep if index % every else [])
        for index, case in enumerate(cases)
    ]
