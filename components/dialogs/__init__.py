"""The check screen and the report's dialog. May import `kit` and `server`."""
