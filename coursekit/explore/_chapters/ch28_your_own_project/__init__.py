"""The explorers of chapter 28, which show a model that the student has written."""
