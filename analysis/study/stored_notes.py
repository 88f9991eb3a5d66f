"""Notes in a saved study: as records, or in older files as bare sentences."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import Any

from analysis.notes import Evidence, Note, Place, Reader, Topic, Weight

# What Panelmap 0.1.0 took its own sentences to mean. These must never change.
WEIGHTS = {"Warning: ": Weight.WARNING, "Please check: ": Weight.QUESTION}
REMEDY = re.compile(r"(?<=\.) (If [^.]*\.)$")
ANONYMISED = "Assessors are numbered in their order in the file."


def note_record(note: Note) -> dict[str, Any]:
    return {key: own.name if isinstance(own, Enum) else own for key, own in vars(note).items()}


def stored_notes(
    texts: Sequence[str], records: Sequence[dict[str, Any]] | None
) -> tuple[Note, ...]:
    return tuple(map(_from_sentence, texts) if records is None else map(_from_record, records))


def _from_record(record: dict[str, Any]) -> Note:
    return Note(
        str(record["fact"]),
        str(record["remedy"]),
        Weight[record["weight"]],
        Reader[record["reader"]],
        tuple(Place(*place) for place in record["places"]),
        record["evidence"] and Evidence(*record["evidence"]),
        record["topic"] and Topic[record["topic"]],
    )


def _from_sentence(text: str) -> Note:
    lead = next(filter(text.startswith, WEIGHTS), "")
    fact, remedy, *_ = *REMEDY.split(text.removeprefix(lead)), ""
    weight = WEIGHTS.get(lead, Weight.DOUBT if text.startswith("Far outside") else Weight.REMARK)
    reader = Reader.ANALYST if " left out: " in text else Reader.CLIENT
    topic = Topic.ANONYMISED if text == ANONYMISED else None
    return Note(fact, remedy, weight, reader, topic=topic)
