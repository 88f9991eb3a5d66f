"""How the products score and are liked, and how well the panel tells them apart.

May import `variants`, `maps`, `steps` and `frame`.
"""
