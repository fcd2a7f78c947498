"""The model answer to the written question of dice.ipynb. Only the person who marks sees it."""

import math


def answers(v):
    """Return the Markdown for each written question of one variant, by the question's number."""
    fair, loaded = 1 / v["faces"], v["weight"] / (v["faces"] - 1 + v["weight"])
    # The usual sample size for a one-sided test of a proportion, at level 5% with power 90%.
    spread = 1.645 * math.sqrt(fair * (1 - fair)) + 1.282 * math.sqrt(loaded * (1 - loaded))
    rolls = math.ceil((spread / (loaded - fair)) ** 2)
    return {
        3: f"Under a fair die with {v['faces']} faces, the highest face has probability "
        f"$p_0 = {fair:.3f}$. For this die it is $p_1 = {loaded:.3f}$. A binomial test of that "
        f"face needs roughly **{rolls} rolls**, for a level of 5% and a power of 90%. A chi-square "
        "test of all the faces also works, but needs more rolls."
    }
