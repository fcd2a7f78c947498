"""The course's assignments: for each, how its variants are made and how it is judged.

The statements are in ``notebooks/assignments``. Each file here is written as a private assignment
would be, with only public names, so that it can be copied as a starting point.
"""
