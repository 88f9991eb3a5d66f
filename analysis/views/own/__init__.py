"""The views of the methods in `methods/own`, each module with the `Story` that places them.

May import the frame of the views, and no other folder of them.
"""
