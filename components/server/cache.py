"""Results on disk, shared between workers, with the latest few also in each worker's memory."""

import hashlib
import json
import sys
import threading
from collections import OrderedDict
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from flask import Flask
from flask_caching import Cache
from flask_caching.backends import FileSystemCache

import analysis
from analysis.reading.limits import MEGABYTE
from components.server.settings import Settings

MEMORY_BYTES = 400 * MEGABYTE


class BoundedFileCache(FileSystemCache):
    """flask-caching's file cache, bounded in bytes and not in entries; least used goes first."""

    def __init__(self, cache_dir: str, *, most_bytes: int, **options: Any) -> None:
        self.most_bytes = most_bytes
        super().__init__(cache_dir, **options)

    def set(self, key: str, value: Any, timeout: Any = None, mgmt_element: bool = False) -> bool:
        stored = super().set(key, value, timeout, mgmt_element)
        self._trim(keep=self._get_filename(key))
        return bool(stored)

    def use(self, key: str) -> int:
        """Mark an entry as just used, and return its size."""
        path = Path(self._get_filename(key))
        try:
            size = path.stat().st_size
            path.touch()
        except OSError:
            return 0
        return size

    def _trim(self, keep: str) -> None:
        entries = []
        with suppress(OSError):
            for path in map(Path, self._list_dir()):
                with suppress(OSError):  # another worker may be trimming too
                    entries.append((path.stat().st_mtime, path.stat().st_size, path))
        excess = sum(size for _, size, _ in entries) - self.most_bytes
        for _, size, path in sorted(entries):
            if excess > 0 and str(path) != keep:
                with suppress(OSError):
                    path.unlink()
                excess -= size


class ResultCache:
    """Keys are content hashes and values never change, so the memory copy cannot go stale."""

    def __init__(self, server: Flask, settings: Settings) -> None:
        config = {
            "CACHE_TYPE": f"{__name__}.BoundedFileCache",
            "CACHE_DIR": str(settings.folder("cache")),
            "CACHE_THRESHOLD": 0,
            "CACHE_DEFAULT_TIMEOUT": settings.keep_days * 24 * 3600,
            "CACHE_OPTIONS": {"most_bytes": settings.cache_megabytes * MEGABYTE},
        }
        shared = Cache(server, config=config).cache
        assert isinstance(shared, BoundedFileCache)
        self._shared: BoundedFileCache = shared
        self._recent: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._lock: threading.Lock = threading.Lock()

    def get(self, key: str) -> Any:
        """The stored value, or None."""
        with self._lock:
            if key in self._recent:
                self._recent.move_to_end(key)
                return self._recent[key][0]
        try:
            value = self._shared.get(key)
        except Exception:  # a damaged pickle fails in many ways; all mean "compute it again"
            return None
        if value is not None:
            self._remember(key, value)
        return value

    def set(self, key: str, value: Any) -> None:
        self._shared.set(key, value)
        self._remember(key, value)

    def _remember(self, key: str, value: Any) -> None:
        size = max(self._shared.use(key), MEGABYTE)
        with self._lock:
            self._recent[key] = value, size
            while len(self._recent) > 1 and sum(s for _, s in self._recent.values()) > MEMORY_BYTES:
                self._recent.popitem(last=False)


def content_key(*parts: object) -> str:
    """A hash of JSON-like parts and of the code that will compute from them."""
    return hashlib.sha256(json.dumps([code_version(), *parts], sort_keys=True).encode()).hexdigest()


@cache
def code_version() -> str:
    digest = hashlib.sha256(f"{sys.version} {np.__version__} {pd.__version__}".encode())
    for path in sorted(Path(analysis.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
