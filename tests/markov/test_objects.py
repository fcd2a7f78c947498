"""Each sampler is uniform over a set that is enumerated by brute force."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import sparse, stats

from coursekit import CourseWarning, generators, markov

PAIRS = list(itertools.combinations(range(5), 2))
BRACKETS = {"S": ["", "(S)S"]}


def is_tree(edges):
    joined = sparse.coo_array(([1] * 4, tuple(np.transpose(edges))), (5, 5))
    return sparse.csgraph.connected_components(joined, directed=False)[0] == 1


def balanced(word):
    depths = np.cumsum([1 if letter == "(" else -1 for letter in word])
    return depths.min() == depths[-1] == 0


def strings(letters, length):
    return map("".join, itertools.product(letters, repeat=length))


def edges_of(graph):
    return tuple((a, b) for a in graph for b in graph[a] if a < b)


def subsets(items):
    return [s for k in range(len(items) + 1) for s in itertools.combinations(items, k)]


TREES = [edges for edges in itertools.combinations(PAIRS, 4) if is_tree(edges)]
brackets = markov.Grammar(BRACKETS)
CASES = {
    "permutations": (
        lambda rng: markov.permutation(4, rng),
        list(itertools.permutations(range(4))),
    ),
    "subsets": (lambda rng: markov.subset("abcd", rng), subsets("abcd")),
    "pairs": (lambda rng: markov.subset(5, rng, size=2), PAIRS),
    "trees": (lambda rng: markov.labelled_tree(5, rng), TREES),
    "graphs": (
        lambda rng: edges_of(markov.random_graph(4, rng)),
        subsets(list(itertools.combinations(range(4), 2))),
    ),
    "words": (
        lambda rng: brackets.sample(8, rng),
        [tuple(w) for w in strings("()", 8) if balanced(w)],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_uniform_over_the_enumerated_set(name):
    (draw, everything), rng = CASES[name], np.random.default_rng(1)
    seen = Counter(tuple(draw(rng)) for _ in range(20_000))
    assert set(seen) == set(everything)
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3
    assert tuple(draw(generators.named("randu", 1))) in seen


def test_the_smallest_cases_and_cayleys_count():
    assert len(TREES) == 5**3
    assert (markov.labelled_tree(1, 1), markov.labelled_tree(2, 1)) == ([], [(0, 1)])
    assert markov.permutation(0, 1) == markov.subset("abc", 1, size=0) == []


@pytest.mark.parametrize(
    ("rules", "letters", "belongs"),
    [
        (BRACKETS, "()", balanced),
        ({"S": ["", "S0", "A1"], "A": ["", "S0"]}, "01", lambda word: "11" not in word),
        ({"P": ["", "a", "b", "aPa", "bPb"]}, "ab", lambda word: word == word[::-1]),
        ({"sum": [["x"], ["sum", "+", "x"]]}, "x+", lambda word: set(word.split("+")) == {"x"}),
    ],
)
def test_words_against_brute_force(rules, letters, belongs):
    grammar = markov.Grammar(rules)
    for length in range(1, 11):
        assert grammar.words(length) == sorted(filter(belongs, strings(letters, length)))


def test_long_words():
    assert brackets.count(1000) == math.comb(1000, 500) // 501
    assert balanced(brackets.sample(1000, rng=1))


def test_an_ambiguous_grammar_is_reported():
    with pytest.warns(CourseWarning, match="'x.x.x' has several"):
        markov.Grammar({"E": ["x", "E+E"]})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: markov.Grammar({"S": ["", "SS", "a"]}), "endless derivations"),
        (lambda: markov.Grammar({"S": ["aS"]}), "never leads to a word"),
        (lambda: markov.Grammar({"S": "aS"}), "list of alternatives"),
        (lambda: brackets.sample(3, 1), "no word of length 3"),
        (lambda: brackets.words(100), "words to list"),
        (lambda: markov.subset("abc", 1, size=4), "at most 3"),
        (lambda: markov.permutation(range(10**12), 1), "at most"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_long_symbols_written_in_a_string_are_noticed():
    with pytest.warns(UserWarning, match="one character"):
        markov.Grammar({"expr": ["term", "expr+term"], "term": ["x", "(expr)"]})


def test_ambiguity_is_found_behind_a_large_alphabet():
    with pytest.warns(UserWarning, match="ambiguous"):
        markov.Grammar({"E": ["E+E", "D"], "D": list("abcdefghijklmnopqrstuvwxyz")})


def test_a_grammar_is_shown_as_it_can_be_typed():
    rules = {"S": ["", "(S)S", ["word", "S"]], "word": ["x"]}
    assert repr(markov.Grammar(rules)) == f"Grammar({rules})"
