"""TDS, TCATA and time-intensity. The scores say how long each sensation lasted: a profile."""

from analysis.panel.kinds.kind import Kind

TEMPORAL = Kind(
    "temporal",
    "Sensations over time",
    "temporal",
    asks="time",
    scored_as="profile",
    has_attributes=True,
    one_is_enough=True,
    intensities=True,
    lasts=True,
    unit="duration",
    mean="Mean duration (s)",
    sign=" s",
    points="seconds",
    compared=("has", "longer", "shorter"),
)
