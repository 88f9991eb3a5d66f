"""Files -> panel, by weighing rival readings.

`formats` gives grids, and `tidy` tables. `columns` describes each column once, `layouts` propose
plans with their evidence, `assembly` builds a plan into a panel, and `rivals` weighs the results.
`interpret` takes a file through those steps. May import `panel` and `core`, and knows no method and
no saved study.
"""
