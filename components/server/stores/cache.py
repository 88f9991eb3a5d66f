"""Results on disk or in Redis, shared between workers, with the latest few in each one's memory."""

import hashlib
import json
import os
import pickle
import secrets
import struct
import sys
import threading
import time
from collections import OrderedDict
from collections.abc import MutableSet
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from flask import Flask
from flask_caching import Cache
from flask_caching.backends import FileSystemCache

import analysis
from analysis.reading.limits import MEGABYTE
from components.server.config import DAY, Config, private_folder
from components.server.stores.erasing import erased

MEMORY_BYTES = 400 * MEGABYTE
MEMORY_SECONDS = 120  # so that a deleted study does not linger in another worker
OWNER = 24  # the characters with which all the keys of one upload start
SEAL = 32  # bytes
HALF_WRITTEN = ".__wz_cache"
LAST_SECOND = 2**32 - 1  # that an entry's expiry can hold


class BoundedFileCache(FileSystemCache):
    """flask-caching's file cache, bounded in bytes and not in entries; least used goes first."""

    def __init__(self, cache_dir: str, *, most_bytes: int, **options: Any) -> None:
        self.most_bytes = most_bytes
        self._in_use: MutableSet[Path] = set()
        super().__init__(cache_dir, **options)

    def get(self, key: str) -> Any:
        with suppress(OSError):
            os.utime(self._get_filename(key))
        return super().get(key)

    def set(self, key: str, value: Any, timeout: Any = None, mgmt_element: bool = False) -> bool:
        """It is written under its key's name too, so that half of one is counted and forgotten."""
        path = Path(self._get_filename(key))
        half = path.with_name(f"{key}.{secrets.token_hex(4)}{HALF_WRITTEN}")
        try:
            private_folder(path.parent)  # someone may have deleted it
            with half.open("xb") as file:
                half.chmod(0o600)
                file.write(struct.pack("I", min(self._normalize_timeout(timeout), LAST_SECOND)))
                self.serializer.dump(value, file)
            half.replace(path)
        except OSError:  # Windows replaces no open file, but then the entry is there already
            erased(half)
            return path.exists()
        self._trim(keep=str(path))
        return True

    def forget(self, owner: str) -> None:
        """The library's own half-written entries do not say whose they are."""
        own = (*Path(self._path).glob(f"{owner}*"), *Path(self._path).glob(f"tmp*{HALF_WRITTEN}"))
        self._in_use |= {path for path in own if not erased(path)}

    def tidy(self) -> None:
        """Delete what was open when it should have gone, and what a killed worker half wrote."""
        self._in_use -= {path for path in list(self._in_use) if erased(path)}
        for path in Path(self._path).glob(f"*{HALF_WRITTEN}"):
            with suppress(OSError):
                if path.stat().st_mtime < time.time() - MEMORY_SECONDS:
                    path.unlink()

    def _get_filename(self, key: str) -> str:
        return str(Path(self._path) / key)

    def _trim(self, keep: str) -> None:
        entries = []
        with suppress(OSError):
            for path in Path(self._path).iterdir():
                with suppress(OSError):  # another worker may be trimming too
                    entries.append((path.stat().st_mtime, path.stat().st_size, path))
        excess = sum(size for _, size, _ in entries) - self.most_bytes
        for _, size, path in sorted(entries):
            if excess > 0 and str(path) != keep:
                with suppress(OSError):
                    path.unlink()
                excess -= size


class _Recent(NamedTuple):
    value: Any
    size: int
    used: float


class ResultCache:
    """Keys are content hashes and values never change, so the memory copy cannot go stale.

    Each entry is sealed with a hash of its key and bytes. A damaged one would often still unpickle,
    with other numbers in it.
    """

    def __init__(self, server: Flask, config: Config) -> None:
        on_disk = {
            "CACHE_TYPE": f"{__name__}.BoundedFileCache",
            "CACHE_DIR": str(config.folder("cache")),
            "CACHE_THRESHOLD": 0,
            "CACHE_OPTIONS": {"most_bytes": config.cache_megabytes * MEGABYTE},
        }
        in_redis = {
            "CACHE_TYPE": "components.server.stores.redis_store.redis_cache",
            "CACHE_REDIS_URL": config.redis_url,
        }
        lifetime = {"CACHE_DEFAULT_TIMEOUT": min(config.keep_days * DAY, LAST_SECOND)}
        backend = in_redis if config.redis_url else on_disk
        self._shared: Any = Cache(server, config={**backend, **lifetime}).cache
        self._recent: OrderedDict[str, _Recent] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        """The stored value, or None."""
        with self._lock:
            if recent := self._recent.pop(key, None):
                self._recent[key] = recent._replace(used=time.monotonic())
                return recent.value
        try:
            sealed = memoryview(self._shared.get(key))
            if sealed[:SEAL] != _seal(key, sealed[SEAL:]):
                return None
            value = pickle.loads(sealed[SEAL:])
        except Exception:  # a missing or damaged entry fails in many ways; all mean "compute it"
            return None
        if not isinstance(value, Exception):
            self._remember(key, value, len(sealed))
        return value

    def set(self, key: str, value: Any, seconds: int | None = None) -> bool:
        """Whether the other workers can have it too. They cannot if the disk is full."""
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        if seconds is None:
            self._remember(key, value, len(content))
        try:
            return bool(self._shared.set(key, _seal(key, content) + content, seconds))
        except Exception:  # each backend has errors of its own
            return False

    def forget(self, key: str) -> None:
        """Everything that was derived from the same upload as this key."""
        with self._lock:
            for own in [own for own in self._recent if own.startswith(key[:OWNER])]:
                del self._recent[own]
        self._shared.forget(key[:OWNER])

    def tidy(self) -> None:
        if isinstance(self._shared, BoundedFileCache):
            self._shared.tidy()
        with self._lock:
            old = time.monotonic() - MEMORY_SECONDS
            for key in [key for key, recent in self._recent.items() if recent.used < old]:
                del self._recent[key]

    def _remember(self, key: str, value: Any, size: int) -> None:
        with self._lock:
            self._recent[key] = _Recent(value, max(size, MEGABYTE // 4), time.monotonic())
            excess = sum(recent.size for recent in self._recent.values()) - MEMORY_BYTES
            while excess > 0 and len(self._recent) > 1:
                excess -= self._recent.popitem(last=False)[1].size


def content_key(owner: str, *parts: object) -> str:
    """A hash of JSON-like parts and of the code that will compute from them.

    `owner` is an upload's digest or one of its keys, and the new key starts in the same way.
    """
    content = json.dumps([code_version(), owner, *parts], sort_keys=True)
    return owner[:OWNER] + hashlib.sha256(content.encode()).hexdigest()


@cache
def code_version() -> str:
    digest = hashlib.sha256(f"{sys.version} {np.__version__} {pd.__version__}".encode())
    for path in sorted(Path(analysis.__file__).parent.rglob("*")):
        digest.update(path.read_bytes() if path.suffix in (".py", ".typ", ".html") else b"")
    return digest.hexdigest()


def _seal(key: str, content: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return digest.digest()
