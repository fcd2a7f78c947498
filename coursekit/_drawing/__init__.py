"""What figures, explorers and verdicts share, so that they all look alike."""
