"""The specialist variants of STATIS. May import `maps`, `steps` and `frame`."""
