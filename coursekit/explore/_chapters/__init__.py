"""The explorers, in a file for each chapter. They are built from `_frame`."""
