"""The Dash page, grouped by its parts, which `page` puts together.

May import `analysis`, but not `app` or `cli`.
"""
