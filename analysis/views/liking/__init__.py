"""The Liking tab. May import `assessors`, `products`, `attributes` and `segments`."""
