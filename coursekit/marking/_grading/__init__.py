"""From submissions to marks: one notebook, the whole class, the totals and the final grades."""
