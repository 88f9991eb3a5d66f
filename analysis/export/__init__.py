"""Results and figures -> files."""
