"""The Sparsity tab, and the fit plot. Of the views it imports only `frame`."""
