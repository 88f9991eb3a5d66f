"""Report -> file, with a module or a folder for each format. `files` lists them.

May import the rest of `analysis`.
"""
