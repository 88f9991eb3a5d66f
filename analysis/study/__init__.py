"""A panel with the analyst's settings: its results and charts, and saving and reopening it.

May import `views`, `methods`, `reading` and whatever they may.
"""
