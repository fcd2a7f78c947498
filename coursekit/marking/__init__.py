"""Marked assignments and written exams: a variant for each student, and a whole class's marks.

A lecturer needs `assign`, `exam` and `mark`. A student needs `check_form` and `rehearse`. The other
names are for writing an assignment or an exam question.

The source uses a few words in a special way:

- A *variant* is one student's numbers, and a *handout* is the notebook that contains them.
- A *stamp* is a code in a handout's cells, which identifies the handout even in a renamed file.
- A *blank* is the ``...`` that the student replaces with an answer.
- A *trial* is a submission that tools/solve.py has made, so that the lecturer can try the marking.
- A *stray* is a submitted file whose owner is unknown.
- A *version* of an exam is one set of numbers that several students share. Its *key* has its
  answers.
- A *checker* is the function that decides whether an answer earns one part of a question.

>>> from coursekit.marking import check_form
>>> check_form((1.5, 2.5), like=(0.0, 0.0))
The form is right. Whether the answer is right is decided when it is marked.
"""

from coursekit._judging.answers import Wrong
from coursekit._judging.counts import plausible
from coursekit._judging.distributions import follows
from coursekit._judging.uniforms import Uniforms
from coursekit.marking._assign import assign
from coursekit.marking._authoring.exam_questions import ExamQuestion, Task, read_questions
from coursekit.marking._authoring.forms import check_form
from coursekit.marking._authoring.loading import ASSIGNMENTS
from coursekit.marking._authoring.questions import Function, Part, Question, require
from coursekit.marking._exam import ExamReport, exam
from coursekit.marking._grading.totals import Mark
from coursekit.marking._mark import mark
from coursekit.marking._rehearse import Rehearsal, rehearse

__all__ = [
    "ASSIGNMENTS",
    "ExamQuestion",
    "ExamReport",
    "Function",
    "Mark",
    "Part",
    "Question",
    "Rehearsal",
    "Task",
    "Uniforms",
    "Wrong",
    "assign",
    "check_form",
    "exam",
    "follows",
    "mark",
    "plausible",
    "read_questions",
    "rehearse",
    "require",
]
