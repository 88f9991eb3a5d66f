"""The Segments tab. Of the views it imports only `frame` and `claims`."""
