"""Discrimination tests: each trial is right or wrong. The products are the pairs compared."""

from analysis.panel.kinds.kind import Kind

PROTOCOL = "Protocol"  # the fact about each pair, if the file names it
PROTOCOL_NAMES = {  # as that fact has them
    "triangle": "Triangle",
    "tetrad": "Tetrad",
    "duo-trio": "Duo-trio",
    "2-afc": "Two-alternative forced choice",
    "3-afc": "Three-alternative forced choice",
}
PROTOCOL_TITLES = PROTOCOL_NAMES | {"2-afc": "2-AFC", "3-afc": "3-AFC"}
DISCRIMINATION = Kind(
    "discrimination",
    "Discrimination test",
    "discrimination",
    asks="trial",
    map_for_liking="",
    trials=True,
    one_is_enough=True,
    estimated=False,
    product="pair",
)
