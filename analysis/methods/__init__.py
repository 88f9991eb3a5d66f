"""Panel -> result. `registry` lists the methods, and `run` applies one.

They lie in `maps`, `segments`, `products` and `variants`, a module for each method or for those
that share their code. May import `panel` and `core`, but never `reading`.
"""
