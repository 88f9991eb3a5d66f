"""Element ids that more than one module uses."""

from typing import Any

UPLOAD = "upload"  # fixed by the public contract
OPENING = "opening"
SLIDER = "sparsity"


def part(role: str, name: Any) -> dict[str, Any]:
    """The id of one of several elements that share a callback."""
    return {"role": role, "name": name}
