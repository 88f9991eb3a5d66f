"""Uploaded files, kept apart from the cache so that no eviction loses one."""

import hashlib
import json
import re
import secrets
import shutil
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import PanelError
from analysis.reading.saved import EXTENSION
from analysis.reading.sheet import Source

FORMAT = 1
INDEX = "upload.json"
DAY = 24 * 3600


class ExpiredError(PanelError):
    def __init__(self) -> None:
        super().__init__("That study is no longer on the server. Open its file again.")


@dataclass(frozen=True)
class Upload:
    """The files that were dropped on the page together."""

    folder: Path
    names: tuple[str, ...]
    digest: str

    @property
    def title(self) -> str:
        return self.names[0] + (f" and {len(self.names) - 1} more" if self.names[1:] else "")

    @property
    def stem(self) -> str:
        return self.names[0].rsplit(".", 1)[0]

    @property
    def is_saved_study(self) -> bool:
        return self.names[0].endswith(EXTENSION)

    def sources(self) -> list[Source]:
        return [Source(n, (self.folder / str(i)).read_bytes()) for i, n in enumerate(self.names)]


@dataclass(frozen=True)
class UploadStore:
    """One folder an upload, named by a random token that only its browser tab knows."""

    folder: Path
    keep_days: int

    def add(self, sources: Sequence[Source]) -> str:
        self._expire()
        token = secrets.token_hex(16)
        names = [source.name for source in sources]
        # Names can label assessors and appear in notes, so they are part of what was read.
        digest = hashlib.sha256(json.dumps(names).encode())
        try:
            (self.folder / token).mkdir(mode=0o700, parents=True)
            for position, source in enumerate(sources):
                (self.folder / token / str(position)).write_bytes(source.content)
                digest.update(hashlib.sha256(source.content).digest())
            index = {"format": FORMAT, "names": names, "digest": digest.hexdigest()}
            (self.folder / token / INDEX).write_text(json.dumps(index))
        except OSError as error:
            self.remove(token)
            raise PanelError(f"The server could not store the file: {error.strerror}.") from None
        return token

    def get(self, token: str | None) -> Upload:
        folder = self._place(token)
        try:
            index = json.loads((folder / INDEX).read_text())
            folder.touch()
        except (OSError, ValueError):
            raise ExpiredError from None
        return Upload(folder, tuple(index["names"]), index["digest"])

    def remove(self, token: str) -> None:
        shutil.rmtree(self._place(token), ignore_errors=True)

    def _place(self, token: str | None) -> Path:
        if not isinstance(token, str) or not re.fullmatch("[0-9a-f]{32}", token):
            raise ExpiredError
        return self.folder / token

    def _expire(self) -> None:
        for folder in self.folder.glob("*"):
            try:
                if folder.stat().st_mtime < time.time() - self.keep_days * DAY:
                    shutil.rmtree(folder)
            except OSError:  # another worker got there first
                continue
