"""The Products tab: maps, profiles and groupings. May import `attributes`."""
