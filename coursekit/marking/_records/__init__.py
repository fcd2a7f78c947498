"""The term's folder, and the sheets that the lecturer writes or downloads."""
