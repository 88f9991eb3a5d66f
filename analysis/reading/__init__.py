"""Files -> panel, by way of `formats`, `tidy`, `layouts` and `assembly`.

`interpret` takes a file through those steps. May import `panel` and `core`, and knows no method and
no saved study.
"""
