"""The side panel: method, sliders, leaving out and deleting. May import `kit` and `server`."""
