"""A small assignment of one's own. Its statements are in dice.ipynb, beside this file."""

import math

from coursekit import variates
from coursekit.marking import Part, Question, Uniforms, follows, require


def variant(rng):
    """Return one student's numbers. The notebook shows those that it names."""
    return {"faces": int(rng.integers(7, 40)), "weight": round(rng.uniform(3, 9), 2)}


def die(v):
    """Return the student's die, as a sampler with its exact distribution."""
    return variates.Discrete(range(1, v["faces"] + 1), [1] * (v["faces"] - 1) + [v["weight"]])


def right_mean(mean, v, rng):
    """Judge a number."""
    require(math.isclose(mean, die(v).mean, rel_tol=1e-4), "That is not the mean of your die.")


def right_faces(roll, v, rng):
    """Judge a function, on a few calls."""
    rolls = roll.each([(Uniforms(rng.integers(2**32)),)] * 2000)
    require(set(rolls) == set(range(1, v["faces"] + 1)), "It does not give just your faces.")


def right_odds(roll, v, rng):
    """Judge a function by the distribution of its results."""
    rolls = roll.each([(Uniforms(rng.integers(2**32)),)] * 50_000)
    require(follows(rolls, die(v)), "The faces do not come with the right probabilities.")


QUESTIONS = [
    Question("The mean", [Part(2, "The mean, within 0.01%", right_mean)], name="mean"),
    Question(
        "Rolling it",
        [
            Part(1, "It gives each face from 1 to <<faces>>, and nothing else", right_faces),
            Part(3, "50,000 rolls have the right distribution", right_odds),
        ],
        name="roll",
        like=0,
        example="Uniforms()",
        without=("coursekit",),
    ),
    Question("Catching it", [Part(3, "A suitable test"), Part(1, "The number of rolls it needs")]),
]
