"""The everyday maps of products and attributes. May import `steps` and `frame`."""
