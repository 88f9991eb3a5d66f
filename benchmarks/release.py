"""Large panels beside an earlier release, turn about: `python -m benchmarks.release`. Linux only.

The release is taken from git, and runs with the libraries that are installed here.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.page import compiled, new_tab, plots_time, start_page
from benchmarks.panels import at_the_limit, consumers
from benchmarks.timing import whole_command
from components.server.blas import use_one_thread
from tests.browser.driver import ROOT, chromium, running

RELEASED = "b5f8d60"
TREE = """
import analysis, json, sys
merges = analysis.analyze(analysis.read(sys.argv[1]), "clustatis").tables["merges"]
print(json.dumps(merges.to_dict("list")))
"""
PATH = """
import analysis, json, sys, time
panel = analysis.read(sys.argv[1])
analysis.analyze(panel, "statis", sparsity=0.5)  # loads the solver
began = time.perf_counter()
path = analysis.analyze(panel, "statis", sparsity="auto", dimensions=2).tables["sparsity_path"]
print(json.dumps({"seconds": time.perf_counter() - began, "fit": path["fit"].tolist()}))
"""
Roots = tuple[Path, Path]  # the release's, and this checkout's


@contextmanager
def checked_out(revision: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def show(work: str, unit: str, before: list[float], now: list[float], remark: str = "") -> None:
    then, own = statistics.median(before), statistics.median(now)
    print(f"{work:50} {then:8.2f} {own:8.2f} {unit:2} {then / own:5.1f} × {remark}", flush=True)


def printed(root: Path, script: str, file: Path) -> dict[str, list[float]]:
    return json.loads(subprocess.check_output([sys.executable, "-c", script, file], cwd=root))


def commands(roots: Roots, work: str, file: Path, method: str, runs: int, remark: str = "") -> None:
    words = "analyze", str(file), "--method", method
    found = np.array([[whole_command(*words, root=root) for root in roots] for _ in range(runs)])
    if found[:, :, 0].any():
        raise RuntimeError(f"{words} failed")
    show(work, "s", *found[:, :, 1].T.tolist())
    show("  its peak memory", "MB", found[:, 0, 2].tolist(), found[:, 1, 2].tolist(), remark)


def wait_for_quiet() -> None:
    """Work that a closed tab left running would slow the other server."""
    for _ in range(150):
        if psutil.cpu_percent(2) < 12:
            return
    raise RuntimeError("the machine is busy")


def page(roots: Roots, folder: Path) -> None:
    with ExitStack() as stack:
        browser, urls = stack.enter_context(chromium()), []
        for root in roots:
            home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            urls.append(stack.enter_context(running(home, (sys.executable, str(root / "cli.py")))))
            compiled(home)
        # A server's first study also loads its libraries, so that one is not counted.
        for size, runs in ((100, 1), (1000, 5), (5000, 3)):
            file, times = consumers(size, folder), []
            for _ in range(runs):
                file.write_bytes(file.read_bytes() + b"\n")  # new to the cache
                for url in urls:
                    with start_page(new_tab(browser), url) as tab:
                        wait_for_quiet()
                        times.append(plots_time(tab, file))
            if runs > 1:
                show(f"Upload to three plots, {size:,} assessors", "s", times[::2], times[1::2])


def tree(roots: Roots, folder: Path) -> None:
    file = consumers(5000, folder)
    then, now = (printed(root, TREE, file) for root in roots)
    same = all(then[side] == now[side] for side in ("first", "second"))
    apart = np.abs(np.subtract(then["height"], now["height"])).max()
    remark = f"{'the same' if same else 'OTHER'} merges, heights within {apart:.0e}"
    commands(roots, "CLUSTATIS of 5,000, whole command", file, "clustatis", 3, remark)


def path(roots: Roots, folder: Path) -> None:
    for noise in (12, 30, 60):
        file = consumers(600, folder, noise)
        found = [printed(root, PATH, file) for _ in range(3) for root in roots]
        times = np.array([own["seconds"] for own in found])
        lowest = np.subtract(found[1]["fit"], found[0]["fit"]).min()
        work = f"Sparsity path, 600 assessors with noise of {noise}"
        show(work, "s", times[::2].tolist(), times[1::2].tolist(), f"fit {lowest:+.0e} at worst")


def limit(roots: Roots, folder: Path) -> None:
    commands(roots, "STATIS of 6,000 × 100 × 20, whole command", at_the_limit(folder), "statis", 1)


PARTS: dict[str, Callable[[Roots, Path], None]] = {f.__name__: f for f in (page, tree, path, limit)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument("--release", default=RELEASED, help="a commit (%(default)s)")
    arguments = parser.parse_args()
    use_one_thread()
    print(f"{'':50} {arguments.release:>8} {'now':>8}")
    with checked_out(arguments.release) as released, tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or PARTS:
            PARTS[name]((released, ROOT), Path(folder))


if __name__ == "__main__":
    main()
