"""What the judges of exercises and of assignments both use."""
