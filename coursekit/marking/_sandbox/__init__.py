"""Running a hand-in. `inside` is what runs in the sandbox, and the rest stays outside it."""
