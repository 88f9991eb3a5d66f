"""Where workers tell each other who computes what, how far it is, and whether anyone waits."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from filelock import FileLock

from components.server.config import private_folder

MEMORY = 300  # seconds for which a note counts


class Board(Protocol):
    """Notes are numbers by a job's key and a topic. Losing one must never stop a job."""

    def lock(self, key: str) -> AbstractContextManager[object]:
        """Held by one worker at a time, and freed if that worker dies."""

    def post(self, key: str, topic: str, number: float) -> None: ...

    def read(self, key: str, topic: str) -> tuple[float, float] | None:
        """The number, and its age in seconds."""

    def clear(self, key: str, *topics: str) -> None: ...

    def tidy(self) -> None:
        """Remove the notes that no longer count."""


@dataclass(frozen=True)
class FileBoard:
    """For the workers of one machine."""

    folder: Path

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        with ExitStack() as stack:
            with suppress(OSError):  # on a full disk, computing twice is better than never
                private_folder(self.folder)
                stack.enter_context(FileLock(self.folder / f"{key}.lock"))
            yield

    def post(self, key: str, topic: str, number: float) -> None:
        with suppress(OSError):
            (self.folder / f"{key}.{topic}").write_text(f"{number:.3f}")

    def read(self, key: str, topic: str) -> tuple[float, float] | None:
        try:
            age = time.time() - (path := self.folder / f"{key}.{topic}").stat().st_mtime
            return (float(path.read_text() or 0), age) if age < MEMORY else None
        except (OSError, ValueError):
            return None

    def clear(self, key: str, *topics: str) -> None:
        for topic in topics:
            with suppress(OSError):
                (self.folder / f"{key}.{topic}").unlink()

    def tidy(self) -> None:
        for path in self.folder.glob("*.wanted"):
            if self.read(path.stem, "wanted") is None:
                self.clear(path.stem, "wanted")
