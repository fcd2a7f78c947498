"""Reading the files that students submit, and finding out whose each file is."""
