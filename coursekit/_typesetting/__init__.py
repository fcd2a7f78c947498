"""Markdown and TeX as HTML and PDF, for the book, the lectures, the exams and the marker."""
