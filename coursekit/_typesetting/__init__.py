"""Markdown and TeX as HTML, for the book, the lectures and the pages of a marked assignment."""
