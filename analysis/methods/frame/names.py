"""Find the products, assessors or columns that an option names."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from analysis.core.arrays import Ints
from analysis.errors import PanelError
from analysis.methods.frame.labelled import index
from analysis.notes import listing


def find_names(given: Sequence[str], known: Iterable[str], noun: str) -> tuple[str, ...]:
    """The names meant. One entry may list several, separated by commas."""
    known = list(dict.fromkeys(known))
    spellings = {name.casefold(): name for name in known} | {name: name for name in known}
    found = []
    for entry in given:
        parts = entry.split(",")
        while parts:
            # The longest run of parts that is a name, since a name may itself hold a comma.
            runs = {n: ",".join(parts[:n]).strip() for n in range(len(parts), 0, -1)}
            names = {
                n: spellings.get(run) or spellings.get(run.casefold()) for n, run in runs.items()
            }
            length = next((n for n, name in names.items() if name), 1)
            if runs[length] and not names[length]:
                choices = listing(known, 12)
                raise PanelError(
                    f'There is no {noun} "{runs[1]}" in the analysis. Choose from {choices}.'
                )
            if runs[length]:
                found.append(str(names[length]))
            parts = parts[length:]
    return tuple(dict.fromkeys(found))


def grouped(text: str, members: pd.Index, noun: str) -> tuple[Ints, pd.Index]:
    """Each member's group, and the groups' names, from "A, B; C, D". The rest stand alone."""
    owner: dict[str, str] = {}
    for group in (find_names([part.strip()], members, noun) for part in text.split(";")):
        if twice := [name for name in group if name in owner]:
            raise PanelError(f"{listing(twice)} is in two groups. Put each {noun} in one at most.")
        owner |= dict.fromkeys(group, " + ".join(group))
    codes, names = pd.factorize(np.array([owner.get(name, name) for name in members], dtype=object))
    return codes, index(names.tolist(), str(members.name))
