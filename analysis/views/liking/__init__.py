"""The Liking tab. May import `assessors`, `products` and `attributes`."""
