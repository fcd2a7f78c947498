"""What a routing function is told about a customer."""

from __future__ import annotations


class Customer:
    """A customer of a network, as a routing function sees them.

    Attributes
    ----------
    number : int
        Their place in the order of entering the network, from 0.
    arrival : float
        When they entered it.
    visits : int
        The number of visits that they have made, the one just ended included.
    customer_class : str or None
    """

    __slots__ = ("arrival", "customer_class", "number", "visits")

    def __init__(self, number: int, arrival: float, customer_class: str | None = None) -> None:
        self.number, self.arrival, self.visits = number, arrival, 0
        self.customer_class = customer_class

    def __repr__(self) -> str:
        return f"Customer(number={self.number}, arrival={self.arrival:g}, visits={self.visits})"
