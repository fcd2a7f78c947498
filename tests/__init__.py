"""The tests. This is a package so that they can import their helpers from tests.support."""
