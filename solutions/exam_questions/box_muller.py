"""Make normal draws with the Box–Muller method, and find the largest possible one."""

import math

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

TEXT = r"""
The Box–Muller method turns two uniforms into the radius $R = \sqrt{-2 \ln u_1}$ and the angle
$\theta = 2\pi u_2$, in radians. The point with this radius and this angle has two independent
standard normal coordinates.
"""

TASKS = [
    Task(
        "Compute both coordinates for $u_1 = <<u1>>$ and $u_2 = <<u2>>$.",
        [
            Part(1, "The radius is <<radius>>, and the angle is <<angle>> radians."),
            Part(
                2,
                r"The coordinates are $R\cos\theta = \mathbf{<<z1>>}$ and "
                r"$R\sin\theta = \mathbf{<<z2>>}$.",
            ),
        ],
    ),
    Task(
        "A standard normal draw is $z = <<z>>$. Turn it into a normal draw with the mean "
        "<<mean>> and the variance <<variance>>.",
        [
            Part(
                2,
                "The standard deviation is <<deviation>>, so the draw is <<mean>> + "
                "<<deviation>> × <<z>> = **<<scaled>>**.",
            )
        ],
    ),
    Task(
        "A small generator gives only the uniforms "
        "$1/2^{<<bits>>}, 2/2^{<<bits>>}, 3/2^{<<bits>>}$ and so on. What is the largest radius "
        "that it can give? What is the consequence for an estimate of the probability that a "
        "standard normal value is above 6?",
        [
            Part(
                2,
                r"The smallest uniform gives the largest radius, $\sqrt{2 \times <<bits>> \ln 2}$ "
                "= **<<largest>>**.",
            ),
            Part(
                1,
                "No draw can exceed this radius. So the estimate is always 0, however many draws "
                "we make.",
            ),
        ],
    ),
]

QUESTION = ExamQuestion("The Box–Muller method", chapters=[11], minutes=8, text=TEXT, tasks=TASKS)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw an angle that is not a multiple of a right angle."""
    u1, u2 = (
        int(rng.integers(11, 60)) / 100,
        float(rng.choice([0.1, 0.15, 0.3, 0.35, 0.4, 0.6, 0.65, 0.85, 0.9])),
    )
    radius, angle = math.sqrt(-2 * math.log(u1)), 2 * math.pi * u2
    mean, deviation, z = (
        10 * int(rng.integers(3, 10)),
        int(rng.integers(3, 9)),
        int(rng.integers(11, 20)) / 10,
    )
    bits = int(rng.integers(12, 21))
    return {
        "u1": u1,
        "u2": u2,
        "z": z,
        "mean": mean,
        "variance": deviation**2,
        "bits": bits,
        "radius": radius,
        "angle": angle,
        "z1": radius * math.cos(angle),
        "z2": radius * math.sin(angle),
        "deviation": deviation,
        "scaled": mean + deviation * z,
        "largest": math.sqrt(2 * bits * math.log(2)),
    }
