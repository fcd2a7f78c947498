"""An exam question. Copy this file to start one of your own."""

import numpy as np

from coursekit.marking import ExamQuestion, Part, Task

QUESTION = ExamQuestion(
    "Rolling a die",
    chapters=[7],
    minutes=5,
    text="A fair die has <<faces>> faces. We roll it by inversion, with the uniform $u = <<u>>$.",
    tasks=[
        Task(
            "Which face do we get?",
            [
                Part(2, r"Inversion gives the face $1 + \lfloor <<faces>>\,u \rfloor$."),
                Part(1, "The face is **<<face>>**."),
            ],
        ),
        Task(
            r"Why would it be wrong to round $<<faces>>\,u$ to the nearest integer instead?",
            [Part(2, "We could get 0, and the highest face would be only half as likely.")],
        ),
    ],
)


def variant(rng: np.random.Generator) -> dict[str, object]:
    """Draw the numbers of one version, and compute its answer."""
    faces, u = int(rng.choice([6, 8, 12, 20])), int(rng.choice(range(11, 100, 10))) / 100
    return {"faces": faces, "u": u, "face": 1 + int(faces * u)}
