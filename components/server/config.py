"""The server's settings, each from a PANELMAP_ variable. docs/deployment.md lists them."""

import os
import re
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path

from platformdirs import user_data_path

from analysis.errors import PanelError

_ROOT = Path(__file__).resolve().parents[2]
# An installed wheel keeps assets/ and data/ in a folder of their own.
BUNDLED = _ROOT / "panelmap_files" if (_ROOT / "panelmap_files").is_dir() else _ROOT
DAY = 24 * 3600


@dataclass(frozen=True)
class Config:
    home: Path
    cache_megabytes: int = 1000
    upload_megabytes: int = 5000
    keep_days: int = 30
    workers: int = 2
    job_minutes: int = 10
    most_resamples: int = 2000
    redis_url: str = field(default="", repr=False)
    password: str = field(default="", repr=False)
    user_header: str = ""
    proxies: tuple[IPv4Network | IPv6Network, ...] = ()  # that may send the user header
    hosts: tuple[str, ...] = ()
    prefix: str = ""  # as in /panelmap

    @classmethod
    def from_environment(cls) -> "Config":
        return cls(
            Path(_text("HOME") or user_data_path("panelmap", appauthor=False)).resolve(),
            _count("CACHE_MB", cls.cache_megabytes),
            _count("UPLOADS_MB", cls.upload_megabytes),
            _count("KEEP_DAYS", cls.keep_days),
            _count("WORKERS", cls.workers),
            _count("JOB_MINUTES", cls.job_minutes),
            _count("MAX_RESAMPLES", cls.most_resamples, least=1000),
            _text("REDIS_URL", r"rediss?://.+", "an address such as redis://localhost:6379/0"),
            _text("PASSWORD"),
            _text(
                "USER_HEADER", r"[A-Za-z0-9-]+", "the name of a header, such as X-Forwarded-User"
            ),
            _networks(_words("TRUSTED_PROXIES") or ("127.0.0.1", "::1")),
            _words("HOSTS"),
            _text("PREFIX", r"(/[\w~-][\w.~-]*)*/?", "a path such as /panelmap").rstrip("/"),
        )

    @property
    def guarded(self) -> bool:
        return bool(self.password or self.user_header)

    @property
    def caps(self) -> dict[str, int]:
        """On the options that cost time."""
        return {"resamples": self.most_resamples, "refits": 200, "starts": 1000, "dimensions": 20}

    def folder(self, name: str) -> Path:
        """A folder for this user alone: uploads are confidential, and the cache holds pickles."""
        path = self.home / name
        try:
            private_folder(path)
            path.chmod(0o700)
        except OSError as error:
            raise PanelError(
                f"{path} cannot be used: {error.strerror}. Set PANELMAP_HOME to a folder of yours."
            ) from None
        return path


def private_folder(path: Path) -> None:
    """Make one of the folders of the home, and the home too, if they are not there."""
    for folder in (path.parent, path):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def _text(name: str, pattern: str = ".*", meaning: str = "one line") -> str:
    """The message does not repeat the value, which may hold a password."""
    text = os.environ.get(f"PANELMAP_{name}", "")
    if text and not re.fullmatch(pattern, text):
        raise PanelError(f"PANELMAP_{name} must be {meaning}.")
    return text


def _words(name: str) -> tuple[str, ...]:
    return tuple(_text(name).lower().replace(",", " ").split())


def _count(name: str, default: int, least: int = 1) -> int:
    text = _text(name) or str(default)
    if not text.isdecimal() or int(text) < least:
        raise PanelError(f'PANELMAP_{name} must be a whole number from {least} up, not "{text}".')
    return int(text)


def _networks(words: tuple[str, ...]) -> tuple[IPv4Network | IPv6Network, ...]:
    try:
        return tuple(ip_network(word, strict=False) for word in words)
    except ValueError:
        raise PanelError(
            "PANELMAP_TRUSTED_PROXIES must list addresses, such as 10.0.0.5."
        ) from None
