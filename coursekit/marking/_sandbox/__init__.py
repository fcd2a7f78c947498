"""Running a student's code.

`launch`, `process`, `session` and `stopwatch` are the marker's side. The other modules run inside
the sandbox, beside the student's code, and `inside` is their entry point.
"""
