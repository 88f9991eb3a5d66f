"""The dictionary that a browser tab sends: the tokens of its files, its flags and its settings."""

from collections.abc import Mapping
from typing import Any, TypeAlias
from urllib.parse import quote, unquote

from analysis.reading.flags import ReadingFlags
from analysis.study.model import Study
from analysis.study.settings import KEYS, Settings

PageState: TypeAlias = Mapping[str, Any]
STUDY = ("token", "reading")
BRANCHED = ("without", "options", "report")
KEYED = ("roles", "scales")  # by column


def tokens_of(state: PageState) -> dict[str, str]:
    """By the role of their files."""
    reading = state.get("reading") or {}
    added = {role: reading.get(f"{role}_file") for role in ("products", "liking")}
    return {"data": state.get("token", "")} | {role: own for role, own in added.items() if own}


def flags_of(state: PageState) -> ReadingFlags:
    reading = {k: v for k, v in (state.get("reading") or {}).items() if not k.endswith("_file")}
    roles, scales = (
        {unquote(k[1:]): v for k, v in reading.pop(name, {}).items()} for name in KEYED
    )
    roles |= {group: "group"} if (group := reading.pop("group", None)) else {}
    if overall := reading.pop("overall", None):  # the first that has the role
        roles = {overall: "liking"} | {
            name: role for name, role in roles.items() if name != overall
        }
    return ReadingFlags(**reading, roles=roles, scales=scales)


def reading_state(flags: ReadingFlags) -> dict[str, Any]:
    """The other way round."""
    reading = flags.given
    if group := next((name for name, role in flags.roles.items() if role == "group"), None):
        reading["group"] = group
        del reading["roles"][group]
    keyed = {name: {role_key(k): v for k, v in reading.pop(name, {}).items()} for name in KEYED}
    return reading | {name: own for name, own in keyed.items() if own}


def settings_of(state: Mapping[str, Any]) -> Settings:
    """A part of the page may send only one branch of a key, as "without.attribute"."""
    stored = {key: state[key] for key in KEYS if state.get(key) is not None}
    for path, own in state.items():
        key, _, branch = path.partition(".")
        if branch and key in BRANCHED and own is not None:
            stored[key] = {**stored.get(key, {}), branch: own}
    return Settings(stored)


def state_of(saved: Study, tokens: Mapping[str, str], *, as_read: bool) -> dict[str, Any]:
    """The page of a saved study, whose files have these tokens."""
    reading = reading_state(saved.origin.flags)
    reading |= {f"{role}_file": tokens[role] for role in tokens.keys() & {"products", "liking"}}
    report = {**saved.settings.part("report"), "template": tokens.get("template")}
    opened = {"token": tokens["data"], "reading": reading if as_read and reading else None}
    return {**settings_of(saved.settings.stored).stored, "report": report, **opened}


def role_key(column: str) -> str:
    """A dot would be taken for a step in a field's path."""
    return f"c{quote(column, safe='').replace('.', '%2E')}"
