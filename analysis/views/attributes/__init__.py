"""The Attributes tab. Of the views it imports only `frame` and `claims`."""
