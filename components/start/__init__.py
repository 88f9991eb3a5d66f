"""The start page, and opening a file. May import `kit` and `server`."""
