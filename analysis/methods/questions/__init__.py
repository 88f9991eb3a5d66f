"""What a product test is run for: comparisons, rankings, complaints, ideals and comments.

These take all of a study's questions, and are not in the selector. May import `products`.
"""
