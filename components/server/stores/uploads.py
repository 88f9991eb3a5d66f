"""Uploaded files, kept apart from the cache so that no eviction loses one."""

import hashlib
import json
import os
import re
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from analysis.errors import PanelError
from analysis.reading.formats.sheet import Source
from analysis.reading.limits import MEGABYTE
from analysis.study.saved import EXTENSION
from components.server.config import DAY, Config, private_folder
from components.server.errors import ExpiredError
from components.server.stores.erasing import erased

FORMAT = 1
INDEX = "upload.json"
DROPPED = 1  # the time of last use of an upload that could not all be deleted yet
DAMAGED = "The server's copy of that file is damaged. Open the file again."
FULL = (
    "The server has no room for another file. Delete a study that you no longer need, or tell "
    "whoever runs the server."
)


class Shelf(Protocol):
    """Named parts under a token, and when they were last used."""

    def put(self, token: str, parts: dict[str, bytes]) -> None: ...

    def part(self, token: str, name: str) -> bytes | None: ...

    def used(self, token: str) -> float | None: ...

    def touch(self, token: str) -> None: ...

    def sizes(self) -> dict[str, int]: ...

    def drop(self, token: str) -> None: ...


@dataclass(frozen=True)
class Upload:
    """The files that were dropped on the page together."""

    shelf: Shelf
    token: str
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

    def exists(self) -> bool:
        return (self.shelf.used(self.token) or 0) > DROPPED

    def sources(self) -> list[Source]:
        found = [
            Source(n, self.shelf.part(self.token, str(at)) or b"")
            for at, n in enumerate(self.names)
        ]
        if _digest(found) != self.digest:
            raise ExpiredError(DAMAGED) if self.exists() else ExpiredError()
        return found


@dataclass(frozen=True)
class UploadStore:
    """Each upload has a random token that only its browser tab knows."""

    shelf: Shelf
    config: Config
    forget: Callable[[str], None]  # the results of the upload with this digest

    def add(self, sources: Sequence[Source]) -> str:
        self.expire()
        parts = {str(position): source.content for position, source in enumerate(sources)}
        size = sum(self.shelf.sizes().values()) + sum(map(len, parts.values()))
        if size > self.config.upload_megabytes * MEGABYTE:
            raise PanelError(FULL)
        index = {"format": FORMAT, "names": [s.name for s in sources], "digest": _digest(sources)}
        self.shelf.put(token := secrets.token_hex(16), parts | {INDEX: json.dumps(index).encode()})
        return token

    def get(self, token: object) -> Upload:
        upload = self._upload(token)
        used = self.shelf.used(upload.token) or 0
        if self._is_over(used):
            self.remove(token)
            raise ExpiredError
        if time.time() - used > 60:
            self.shelf.touch(upload.token)
        return upload

    def remove(self, token: object) -> None:
        """The files, and everything that was computed from them."""
        if _is_token(token):
            digests = []
            with suppress(ExpiredError):
                digests.append(self._upload(token).digest)
            self.shelf.drop(str(token))
            for digest in digests:
                self.forget(digest)

    def expire(self) -> None:
        for token in self.shelf.sizes():
            if self._is_over(self.shelf.used(token) or time.time()):
                self.remove(token)

    def _is_over(self, used: float) -> bool:
        return used <= DROPPED or time.time() - used > self.config.keep_days * DAY

    def _upload(self, token: object) -> Upload:
        try:
            index = json.loads((_is_token(token) and self.shelf.part(str(token), INDEX)) or "")
            return Upload(self.shelf, str(token), tuple(index["names"]), index["digest"])
        except (ValueError, LookupError, TypeError):
            raise ExpiredError from None


@dataclass(frozen=True)
class FileShelf:
    """One folder an upload."""

    folder: Path

    def put(self, token: str, parts: dict[str, bytes]) -> None:
        try:
            private_folder(self.folder)
            (self.folder / token).mkdir(mode=0o700)
            for name, content in parts.items():
                (self.folder / token / name).write_bytes(content)
        except OSError as error:
            self.drop(token)
            raise PanelError(
                f"The server could not store the file: {error.strerror}. Tell whoever runs it."
            ) from None

    def part(self, token: str, name: str) -> bytes | None:
        with suppress(OSError):
            return (self.folder / token / name).read_bytes()
        return None

    def used(self, token: str) -> float | None:
        with suppress(OSError):
            return (self.folder / token).stat().st_mtime
        return None

    def touch(self, token: str) -> None:
        with suppress(OSError):
            os.utime(self.folder / token)

    def sizes(self) -> dict[str, int]:
        found = {}
        for folder in self.folder.glob("*"):
            with suppress(OSError):  # another worker may be removing it
                found[folder.name] = sum(path.stat().st_size for path in folder.iterdir())
        return found

    def drop(self, token: str) -> None:
        if not all([erased(path) for path in (self.folder / token).glob("*")]):  # noqa: C419
            with suppress(OSError):  # so that it is soon tried again
                os.utime(self.folder / token, (DROPPED, DROPPED))
        with suppress(OSError):
            (self.folder / token).rmdir()


def _is_token(token: object) -> bool:
    return isinstance(token, str) and bool(re.fullmatch("[0-9a-f]{32}", token))


def _digest(sources: Sequence[Source]) -> str:
    """Names can label assessors and appear in notes, so they are part of what was read."""
    digest = hashlib.sha256(json.dumps([source.name for source in sources]).encode())
    for source in sources:
        digest.update(hashlib.sha256(source.content).digest())
    return digest.hexdigest()
