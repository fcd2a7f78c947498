"""Helpers that several test files share. The benchmarks use ``driving`` too.

classes     makes a class of students, their submissions and their marks
driving     starts JupyterLab or a lecture, and operates it from a browser
flaws       puts errors of a chosen size into the solutions of the exercises
installing  makes new Python environments
interface   lists the public names, arguments and flags of the package
mutants     makes small changes to the code of a solution
"""
