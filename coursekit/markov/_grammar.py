"""Counting the words of a grammar, and drawing one uniformly among those of a given length."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from coursekit import _checks
from coursekit.generators import Rng, as_rng, uniforms

Symbols: TypeAlias = tuple[str, ...]
Parts: TypeAlias = tuple[tuple[Symbols, int], ...]  # what is still to be written, with its lengths

_LONGEST, _MOST_WORDS, _MOST_SYMBOLS = 1000, 200_000, 300
_CHECKED = 2000  # derivations of each short length that are searched for a repeated word


class Grammar:
    """A context-free grammar. Any symbol that has no rule is a letter.

    What is counted and drawn is really the derivations. These are the words themselves if no word
    has two, and there is a warning if one of the short words does.

    Parameters
    ----------
    rules : dict
        From each symbol to the list of what it may become; the first symbol is the start. An
        alternative is a string of one-character symbols, or a list of longer ones. There may be 300
        symbols in all the alternatives together, and a word may have 1,000 letters.

    Examples
    --------
    >>> brackets = Grammar({"S": ["", "(S)S"]})
    >>> brackets.count(6), brackets.words(4), brackets.sample(6, rng=1)
    (5, ['(())', '()()'], '()()()')
    """

    def __init__(self, rules: Mapping[str, Sequence[Sequence[str]]]) -> None:
        self._rules = _checked(rules)
        self._start: Symbols = (next(iter(self._rules)),)
        self._shortest = dict.fromkeys(self._rules, math.inf)
        for _ in self._rules:
            for symbol, options in self._rules.items():
                self._shortest[symbol] = min(map(self._least, options))
        if endless := [symbol for symbol, length in self._shortest.items() if length == math.inf]:
            raise ValueError(f"{endless[0]!r} never leads to a word: give it a rule that ends")
        self._counts: dict[tuple[Symbols, int], int] = {}
        self._open: set[tuple[Symbols, int]] = set()
        self._warn_if_unused()
        self._warn_if_ambiguous()

    def __repr__(self) -> str:
        def shown(option: Symbols) -> str | list[str]:
            return "".join(option) if all(len(s) == 1 for s in option) else list(option)

        rules = {symbol: list(map(shown, options)) for symbol, options in self._rules.items()}
        return f"Grammar({rules})"

    def count(self, length: int) -> int:
        """Return the number of words with this many letters."""
        length = _checks.integer("length", length, low=0, high=_LONGEST)
        if (self._start, length) not in self._counts:
            for shorter in range(length):  # from the bottom up, so that the recursion stays shallow
                for symbol in self._rules:
                    self._count((symbol,), shorter)
        return self._count(self._start, length)

    def words(self, length: int) -> list[str]:
        """Return them all in order, if there are at most 200,000."""
        _checks.integer("the number of words to list", self.count(length), high=_MOST_WORDS)
        return sorted(self._word(length, rank) for rank in range(self.count(length)))

    def sample(self, length: int, rng: Rng) -> str:
        """Return one of them at random, by making each choice in proportion to its words."""
        if not self.count(length):
            raise ValueError(f"the grammar has no word of length {length}")
        letters: list[str] = []
        source, stack = as_rng(rng), [(self._start, length)]
        while stack:
            symbols, room = stack.pop()
            if self._is_letters(symbols):
                letters += symbols
                continue
            rank = int(Fraction(uniforms(source, 1)[0]) * self._count(symbols, room))
            stack += self._choose(symbols, room, rank)[0][::-1]
        return "".join(letters)

    def _word(self, length: int, rank: int) -> str:
        """Return the word of the derivation that has this number."""
        letters: list[str] = []
        stack = [(self._start, length, rank)]
        while stack:
            symbols, room, rank = stack.pop()
            if self._is_letters(symbols):
                letters += symbols
                continue
            parts, rank = self._choose(symbols, room, rank)
            for part in reversed(parts):
                rank, own = divmod(rank, self._count(*part))
                stack.append((*part, own))
        return "".join(letters)

    def _choose(self, symbols: Symbols, length: int, rank: int) -> tuple[Parts, int]:
        """Return the choice whose derivations include this number, and the number among them."""
        for parts in self._choices(symbols, length):
            if rank < (ways := self._ways(parts)):
                break
            rank -= ways
        return parts, rank

    def _choices(self, symbols: Symbols, length: int) -> Iterator[Parts]:
        """Yield each rule for one symbol; or, for several, each length for the first."""
        if len(symbols) == 1:
            return (((option, length),) for option in self._rules[symbols[0]])
        first, rest = symbols[:1], symbols[1:]
        most = length - self._least(rest)
        least = most if self._is_letters(rest) else self._least(first)
        lengths = [1] if self._is_letters(first) else range(int(max(least, 0)), int(most) + 1)
        return (((first, own), (rest, length - own)) for own in lengths)

    def _ways(self, parts: Parts) -> int:
        return math.prod(itertools.starmap(self._count, parts))

    def _count(self, symbols: Symbols, length: int) -> int:
        if (key := (symbols, length)) not in self._counts:
            if self._is_letters(symbols) or length < self._least(symbols):
                return int(length == len(symbols) and self._is_letters(symbols))
            if key in self._open:
                raise ValueError(
                    f"{symbols[0]!r} can turn into itself without adding a letter, so a word would "
                    "have endless derivations: rewrite its rules"
                )
            self._open.add(key)
            self._counts[key] = sum(map(self._ways, self._choices(symbols, length)))
            self._open.remove(key)
        return self._counts[key]

    def _is_letters(self, symbols: Symbols) -> bool:
        return self._rules.keys().isdisjoint(symbols)

    def _least(self, symbols: Symbols) -> float:
        return sum(self._shortest.get(symbol, 1) for symbol in symbols)

    def _warn_if_unused(self) -> None:
        used = {s for options in self._rules.values() for option in options for s in option}
        written = ["".join(option) for options in self._rules.values() for option in options]
        for symbol in self._rules:
            misspelt = len(symbol) > 1 and any(symbol in text for text in written)
            if symbol not in used and (misspelt or (symbol,) != self._start):
                _checks.warn(
                    f"no rule uses {symbol!r}. A string is read as symbols of one character, so "
                    "write longer ones in a list, as in ['term', '+', 'expr']"
                )
                return

    def _warn_if_ambiguous(self) -> None:
        shortest = int(self._least(self._start))
        for length in range(shortest, min(shortest + 12, _LONGEST)):
            if self.count(length) > _CHECKED:
                # A large alphabet ends the search early, so search again with less of it.
                if (fewer := self._with_fewer_letters()) != self._rules:
                    Grammar(fewer)
                return
            for word, following in itertools.pairwise(self.words(length)):
                if word == following:
                    _checks.warn(
                        f"the grammar is ambiguous: {word!r} has several derivations, so it is "
                        "counted and drawn several times over"
                    )
                    return

    def _with_fewer_letters(self) -> dict[str, list[Symbols]]:
        """Return the rules, with only the first of each symbol's one-letter alternatives."""
        rules = {}
        for symbol, options in self._rules.items():
            spare = [o for o in options if len(o) == 1 and self._is_letters(o)][1:]
            rules[symbol] = [o for o in dict.fromkeys(options) if o not in spare]
        return rules


def _checked(rules: object) -> dict[str, list[Symbols]]:
    def is_list(value: object) -> bool:
        return isinstance(value, list | tuple)

    if not (isinstance(rules, Mapping) and rules) or not all(
        isinstance(symbol, str)
        and is_list(options)
        and options
        and all(
            isinstance(o, str) or (is_list(o) and all(isinstance(s, str) for s in o))
            for o in options
        )
        for symbol, options in rules.items()
    ):
        raise TypeError(
            "rules must give each symbol a list of alternatives, as in {'S': ['', '(S)S']}; got "
            f"{_checks.shown(rules)}"
        )
    total = sum(len(option) for options in rules.values() for option in options)
    _checks.integer("the number of symbols in the rules", total, high=_MOST_SYMBOLS)
    return {symbol: [tuple(option) for option in options] for symbol, options in rules.items()}
