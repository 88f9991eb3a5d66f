"""The Compare tab. May import `attributes`, `products` and `liking`."""
