"""What several methods share, from preparing tables to testing a map. May import `frame`."""
