"""What a table's columns are: each described once, and the evidence of how they go together.

Layouts build their plans from this. May import `tidy`, `language` and `plan`.
"""
