"""What the tabs hold: cards, their editor, notes and tables. May import `kit` and `server`."""
