"""How the products score and are liked, and how well the panel tells them apart.

May build on `variants`, `maps`, `steps` and `frame`.
"""
