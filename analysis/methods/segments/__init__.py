"""Methods that divide the assessors. May import `maps`, `steps` and `frame`."""
