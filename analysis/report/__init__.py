"""What a report says, and in what order, in no format yet.

May import `study` and whatever that may, but never `export`.
"""
