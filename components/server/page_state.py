"""The dictionary that a browser tab sends: the tokens of its files, its flags and its settings."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, TypeAlias
from urllib.parse import quote, unquote

from analysis.reading.flags import ReadingFlags
from analysis.study.model import Study
from analysis.study.settings import KEYS, Settings

PageState: TypeAlias = Mapping[str, Any]
STUDY = ("token", "reading")


def tokens_of(state: PageState) -> dict[str, str]:
    """By the role of their files."""
    reading = state.get("reading") or {}
    added = {role: reading.get(f"{role}_file") for role in ("products", "liking")}
    return {"data": state.get("token", "")} | {role: own for role, own in added.items() if own}


def flags_of(state: PageState) -> ReadingFlags:
    reading = {k: v for k, v in (state.get("reading") or {}).items() if not k.endswith("_file")}
    roles = {unquote(key[1:]): role for key, role in reading.pop("roles", {}).items()}
    roles |= {group: "group"} if (group := reading.pop("group", None)) else {}
    return ReadingFlags(**reading, roles=roles)


def settings_of(state: Mapping[str, Any]) -> Settings:
    return Settings({key: state[key] for key in KEYS if state.get(key) is not None})


def state_of(saved: Study, tokens: Mapping[str, str], *, as_read: bool) -> dict[str, Any]:
    """The page of a saved study, whose files have these tokens."""
    reading = {
        name: v for name, v in asdict(saved.origin.flags).items() if v not in (None, "estimate")
    }
    roles = reading.pop("roles")
    if group := next((name for name in roles if roles[name] == "group"), None):
        reading["group"] = group
    own = {role_key(name): role for name, role in roles.items() if role != "group"}
    reading |= {"roles": own} if own else {}
    reading |= {f"{role}_file": tokens[role] for role in tokens.keys() & {"products", "liking"}}
    report = {**saved.settings.part("report"), "template": tokens.get("template")}
    opened = {"token": tokens["data"], "reading": reading if as_read and reading else None}
    return {**settings_of(saved.settings.stored).stored, "report": report, **opened}


def role_key(column: str) -> str:
    """A dot would be taken for a step in a field's path."""
    return f"c{quote(column, safe='').replace('.', '%2E')}"
