"""Find the lines that contain an LCG's pairs, and the gap between them."""

import math

import numpy as np
from matplotlib.axes import Axes

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
The figure shows all the pairs $(u_n, u_{n+1})$ of the generator $x_{n+1} = <<a>>\,x_n \bmod <<m>>$,
where $u_n = x_n/<<m>>$. Here are three integer vectors $h = (h_0, h_1)$.

<<table>>
"""

TASKS = [
    Task(
        "For exactly two of these vectors, all the pairs lie on the family of lines "
        "$h_0 u_n + h_1 u_{n+1} = k$, where $k$ is any integer. Find these two normal vectors by "
        "a calculation.",
        [
            Part(1, r"A normal vector satisfies $h_0 + h_1 a \equiv 0 \pmod m$."),
            Part(
                2,
                "For A, B and C, the remainders are <<remainders>>. So the normal vectors are "
                "**<<normals>>**.",
            ),
        ],
    ),
    Task(
        "For each of the two families, compute the distance between neighbouring lines.",
        [
            Part(
                2,
                "The distance is $1/|h|$. In the order of part (a), the distances are "
                "**<<gaps>>**.",
            )
        ],
    ),
    Task(
        "Which of the two families is the more serious defect of the generator, and why? Draw "
        "two neighbouring lines of that family in the figure.",
        [
            Part(
                1,
                "The family of **vector <<worst>>**, because it leaves the widest strips that "
                "contain no point.",
            ),
            Part(
                2,
                "Accept any two neighbouring lines of the figure above. Their slope is "
                "$-h_0/h_1 = <<slope>>$.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("Pairs on lines", chapters=[4], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw a generator with one family of lines that is clearly wider than all the others."""
    vectors = [(h0, h1) for h0 in range(-15, 16) for h1 in range(1, 16) if math.gcd(h0, h1) == 1]
    vectors.sort(key=lambda h: math.hypot(*h))
    while True:
        m, a = int(rng.choice([53, 59, 61, 67, 71])), int(rng.integers(11, 45))
        normals = [h for h in vectors if (h[0] + h[1] * a) % m == 0]
        is_primitive = len({pow(a, n, m) for n in range(m)}) == m - 1
        if is_primitive and len(normals) > 1 and 3 < math.hypot(*normals[0]) < 5.5:
            break
    others = [h for h in vectors[10:40] if h not in normals]
    offered = [normals[0], normals[1], others[rng.integers(len(others))]]
    named = {letter: offered[i] for letter, i in zip("ABC", rng.permutation(3), strict=True)}
    right = [letter for letter, h in named.items() if h in normals]
    table = [
        ["Vector", *named],
        ["h₀", *(h[0] for h in named.values())],
        ["h₁", *(h[1] for h in named.values())],
    ]
    return {
        "a": a,
        "m": m,
        "table": table,
        "remainders": [(h0 + h1 * a) % m for h0, h1 in named.values()],
        "normals": right,
        "gaps": [1 / math.hypot(*named[letter]) for letter in right],
        "worst": next(letter for letter in right if named[letter] == normals[0]),
        "slope": -normals[0][0] / normals[0][1],
        "normal": normals[0],
    }


def figure(ax: Axes, variant: dict[str, object]) -> None:
    """Plot every pair of successive outputs."""
    a, m = np.array([variant["a"], variant["m"]])
    x = np.arange(1, m)
    ax.figure.set(figheight=2.9)
    ax.plot(x / m, a * x % m / m, "k.", markersize=4)
    ax.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", xlabel="$u_n$", ylabel="$u_{n+1}$")


def key_figure(ax: Axes, variant: dict[str, object]) -> None:
    """Add the most widely spaced family of lines."""
    h0, h1 = np.asarray(variant["normal"])
    for k in range(-6, 11):
        ax.plot([0, 1], [k / h1, (k - h0) / h1], "k", linewidth=0.5)
