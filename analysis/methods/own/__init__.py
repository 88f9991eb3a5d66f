"""Methods that each serve one kind of data, which no map of products could.

Each has a `Story` in `views/own`, which says what the page and the reports make of it. May import
`steps`.
"""
