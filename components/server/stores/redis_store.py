"""Uploads, results and the jobs' board in Redis, for several web servers."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from flask import Flask
from flask_caching.backends import RedisCache
from redis import Redis, RedisError, ResponseError
from redis.backoff import NoBackoff
from redis.retry import Retry

from analysis.errors import PanelError
from components.server.errors import PendingError
from components.server.stores.board import MEMORY
from components.server.stores.uploads import FULL

LEASE = 5  # seconds after which the lock of a dead worker is free
USED, SIZES = "panelmap:used", "panelmap:sizes"
AWAY = "The server's storage (Redis) does not answer. Trying again"


@cache
def connection(url: str) -> Any:
    patience = {"socket_connect_timeout": 2, "socket_timeout": 10}
    return Redis.from_url(url, retry=Retry(NoBackoff(), 1), **patience)


def check(url: str) -> None:
    """Warn of the settings under which Redis would lose an upload. Some hosts hide them."""
    with suppress(RedisError):
        found = connection(url).config_get("appendonly", "maxmemory-policy")
        evicts = found.get("maxmemory-policy", "").startswith("allkeys")
        if found.get("appendonly", "yes") != "yes" or evicts:
            logging.getLogger(__name__).warning(
                "Warning: this Redis may lose uploads. Set appendonly yes, and maxmemory-policy "
                "volatile-lru."
            )


class _Results(RedisCache):
    def forget(self, owner: str) -> None:
        with _or_later():
            for key in self._write_client.scan_iter(f"{self.key_prefix}{owner}*", 1000):
                self._write_client.delete(key)


def redis_cache(_app: Flask, config: dict[str, Any], _args: Any, options: dict[str, Any]) -> Any:
    """The backend for flask-caching."""
    return _Results(connection(config["CACHE_REDIS_URL"]), key_prefix="panelmap:cache:", **options)


@dataclass(frozen=True)
class RedisShelf:
    """Uploads have no expiry of Redis's own, so under volatile-lru it evicts only results."""

    redis: Any

    def put(self, token: str, parts: dict[str, bytes]) -> None:
        try:
            steps = self.redis.pipeline().hset(f"panelmap:upload:{token}", mapping=parts)
            steps.hset(USED, token, time.time()).hset(SIZES, token, sum(map(len, parts.values())))
            steps.execute()
        except RedisError as error:
            away = "The server's storage (Redis) does not answer. Try again in a moment."
            raise PanelError(FULL if isinstance(error, ResponseError) else away) from None

    def part(self, token: str, name: str) -> bytes | None:
        with _or_later():
            return self.redis.hget(f"panelmap:upload:{token}", name)

    def used(self, token: str) -> float | None:
        with _or_later():
            return float(self.redis.hget(USED, token) or 0) or None

    def touch(self, token: str) -> None:
        with suppress(RedisError):
            self.redis.hset(USED, token, time.time())

    def sizes(self) -> dict[str, int]:
        with _or_later():
            return {token.decode(): int(size) for token, size in self.redis.hgetall(SIZES).items()}

    def drop(self, token: str) -> None:
        with _or_later():
            steps = self.redis.pipeline().delete(f"panelmap:upload:{token}")
            steps.hdel(USED, token).hdel(SIZES, token).execute()


@dataclass(frozen=True)
class RedisBoard:
    redis: Any

    @contextmanager
    def lock(self, key: str) -> Iterator[None]:
        """A lease, which a thread renews for as long as this process lives."""
        lease = self.redis.lock(self._name(key, "lease"), LEASE, 0.03, thread_local=False)
        done = threading.Event()

        def renew() -> None:
            while not done.wait(LEASE / 5):
                with suppress(RedisError):
                    lease.reacquire()

        with suppress(RedisError):  # computing twice is better than never
            lease.acquire()
        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            done.set()
            with suppress(RedisError):
                lease.release()

    def post(self, key: str, topic: str, number: float) -> None:
        with suppress(RedisError):
            self.redis.set(self._name(key, topic), number, ex=MEMORY)

    def read(self, key: str, topic: str) -> tuple[float, float] | None:
        """The age comes from the time left to live, so the machines' clocks need not agree."""
        with suppress(RedisError, TypeError, ValueError):
            name = self._name(key, topic)
            number, left = self.redis.pipeline(False).get(name).pttl(name).execute()
            return float(number), MEMORY - left / 1000
        return None

    def clear(self, key: str, *topics: str) -> None:
        with suppress(RedisError):
            self.redis.delete(*(self._name(key, topic) for topic in topics))

    def tidy(self) -> None:
        """Redis lets them expire."""

    def claim(self, key: str, topic: str, seconds: int) -> bool:
        """True for one caller in so many seconds."""
        return bool(self.redis.set(self._name(key, topic), 1, nx=True, ex=seconds))

    def has(self, key: str, topic: str) -> bool:
        return bool(self.redis.exists(self._name(key, topic)))

    @staticmethod
    def _name(key: str, topic: str) -> str:
        return f"panelmap:job:{key}:{topic}"


@contextmanager
def _or_later() -> Iterator[None]:
    try:
        yield
    except RedisError:
        time.sleep(0.4)  # the page asks again at once
        raise PendingError(reason=AWAY) from None
