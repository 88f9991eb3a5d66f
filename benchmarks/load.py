"""Analysts dragging sliders while bootstraps run: `python -m benchmarks.load [analysts]`.

Each has a study of their own, and drags without a pause, a step every 0.2 s. Their requests are
the page's: the map and, once that is there, the fit plot and the list of who is kept, one of each
at a time.
"""

import http.client
import itertools
import json
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from analysis.reading.files import load
from analysis.reading.formats.sheet import Source
from benchmarks.panels import consumers
from benchmarks.timing import SHARED
from components.server.config import Config
from components.server.stores.uploads import FileShelf, UploadStore
from tests.browser.driver import running

PARTS = ("map", "sparsity_path", "kept")  # the notes wait until the slider rests
STEP, SECONDS = 0.2, 20
State = dict[str, Any]


class Line:
    """One connection, kept open as a browser's is."""

    def __init__(self, url: str) -> None:
        self._connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)

    def ask(self, part: str, state: State) -> str:
        self._connection.request(
            "POST", f"/_live/{part}", json.dumps(state), {"Content-Type": "application/json"}
        )
        reply = self._connection.getresponse()
        content = reply.read()
        return json.loads(content)["status"] if reply.status == 200 else "failed"

    def until_ready(self, part: str, state: State) -> None:
        while self.ask(part, state) == "pending":
            time.sleep(0.06)


@dataclass
class Analyst:
    token: str
    start: float
    drawn: threading.Event = field(default_factory=threading.Event)  # the map last asked for


def follow(url: str, analyst: Analyst, part: str, seconds: float) -> Iterator[tuple[float, str]]:
    """Each answer's delay, with any wait for the map, and its status.

    Each step has a size of its own, so no reply repeats.
    """
    line, step = Line(url), -1
    start = analyst.start + 0.005 * (part != "map")  # so that the map is asked for first
    while (step := max(step + 1, int((time.perf_counter() - start) / STEP))) * STEP < seconds:
        time.sleep(max(start + step * STEP - time.perf_counter(), 0))
        began, drawn = time.perf_counter(), threading.Event()
        if part == "map":
            analyst.drawn = drawn
        else:
            analyst.drawn.wait(1)
            step = max(step, int((time.perf_counter() - start) / STEP))
        state = {"sparsity": abs(step % 40 - 20) / 20, "size": [560 + step, 360]}
        status = line.ask(part, state | {"token": analyst.token})
        drawn.set()
        yield time.perf_counter() - began, status


def bootstraps(url: str, token: str, done: threading.Event) -> int:
    """The tests and ellipses of a large panel, over and over."""
    for seed in itertools.count(1):
        state = {"token": token, "refining": True, "options": {"statis": {"seed": seed}}}
        while not done.is_set() and Line(url).ask("pairs", state) == "pending":
            time.sleep(0.06)
        if done.is_set():
            break
    return seed


def measure(url: str, tokens: list[str], seconds: float) -> tuple[np.ndarray, np.ndarray, int]:
    """The delays of the map and of every part, and how many answers were not ready."""
    start = time.perf_counter() + 0.5
    analysts = [Analyst(token, start + STEP * at / len(tokens)) for at, token in enumerate(tokens)]
    loops = list(itertools.product(analysts, PARTS))
    with ThreadPoolExecutor(len(loops)) as pool:
        found = list(pool.map(lambda loop: list(follow(url, loop[0], loop[1], seconds)), loops))
    maps = [delay for own in found[:: len(PARTS)] for delay, _ in own]
    every = [answer for own in found for answer in own]
    return (
        np.array(maps),
        np.array([delay for delay, _ in every]),
        sum(s != "ready" for _, s in every),
    )


def main() -> None:
    analysts = int(sys.argv[1]) if sys.argv[1:] else 20
    content = (SHARED / "panels" / "perfumes.csv").read_bytes()
    with tempfile.TemporaryDirectory() as folder, running(home := Path(folder)) as url:
        config = Config(home)
        uploads = UploadStore(FileShelf(config.folder("uploads")), config, lambda _: None)
        tokens = [uploads.add([Source(f"{number}.csv", content)]) for number in range(analysts)]
        large = uploads.add([load(consumers(1000, home))])
        for token, part in itertools.product(tokens, ("sparsity_path", "pairs", "notes")):
            Line(url).until_ready(part, {"token": token})
        alone, done = measure(url, tokens[:1], 5), threading.Event()
        with ThreadPoolExecutor() as pool:
            started = pool.submit(bootstraps, url, large, done)
            crowd = measure(url, tokens, SECONDS)
            done.set()
    for who, (maps, every, faults) in (("1 analyst", alone), (f"{analysts} analysts", crowd)):
        median, high, overall = 1000 * np.array(
            [np.median(maps), *(np.percentile(d, 95) for d in (maps, every))]
        )
        print(
            f"{who}: map {median:.0f} ms (median), {high:.0f} ms (95th percentile); every part "
            f"{overall:.0f} ms (95th); {len(every):,} answers, {faults} not ready"
        )
    print(
        f"{np.percentile(crowd[0], 95) / np.percentile(alone[0], 95):.1f} times the delay alone;",
        end=" ",
    )
    print(f"{started.result()} bootstraps of 1,000 assessors were started meanwhile")


if __name__ == "__main__":
    main()
