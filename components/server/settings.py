"""Where the server keeps its files, and how many."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from analysis.errors import PanelError

_ROOT = Path(__file__).resolve().parents[2]
# An installed wheel keeps assets/ and data/ in a folder of their own.
BUNDLED = _ROOT / "panelmap_files" if (_ROOT / "panelmap_files").is_dir() else _ROOT


@dataclass(frozen=True)
class Settings:
    home: Path
    cache_megabytes: int = 1000
    keep_days: int = 30
    workers: int = 2

    @classmethod
    def from_environment(cls) -> "Settings":
        home = os.environ.get("PANELMAP_HOME") or user_data_path("panelmap", appauthor=False)
        return cls(
            Path(home).resolve(),
            _count("PANELMAP_CACHE_MB", cls.cache_megabytes),
            _count("PANELMAP_KEEP_DAYS", cls.keep_days),
            _count("PANELMAP_WORKERS", cls.workers),
        )

    def folder(self, name: str) -> Path:
        """A folder for this user alone: uploads are confidential, and the cache holds pickles."""
        path = self.home / name
        try:
            self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.mkdir(mode=0o700, exist_ok=True)
            path.chmod(0o700)
        except OSError as error:
            raise PanelError(
                f"{path} cannot be used: {error.strerror}. Set PANELMAP_HOME to a folder of yours."
            ) from None
        return path


def _count(variable: str, default: int) -> int:
    text = os.environ.get(variable, str(default))
    if not text.isdecimal() or int(text) < 1:
        raise PanelError(f'{variable} must be a whole number above 0, not "{text}".')
    return int(text)
