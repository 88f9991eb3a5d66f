"""What every part of the page is built from: state, live slots and widgets. May import `server`."""
