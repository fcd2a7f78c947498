"""The description of a model: its stations, schedules and disciplines."""
