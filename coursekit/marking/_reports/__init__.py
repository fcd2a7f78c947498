"""What `mark` writes for people to read or upload: pages, sheets of marks and gradebooks."""
