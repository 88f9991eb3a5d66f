"""Show that a lock file resolves to wheels wherever run.py says that it does. Needs uv.

python .ci/wheels.py [requirements.txt]
"""

import os
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TARGETS = {"Windows": "pc-windows-msvc", "macOS": "apple-darwin", "Linux": "manylinux_{}_{}"}
OPTIONAL = ("numba",)


def outcome(lock: str, system: str, processor: str, release: tuple[int, ...], python: str) -> str:
    """Resolved as on the oldest release of the system that is served."""
    target = f"{processor}-{TARGETS[system].format(*release)}"
    command = ["uv", "pip", "compile", lock, "--only-binary=:all:", "--no-annotate"]
    command += ["--no-python-downloads"]
    done = subprocess.run(
        [*command, "--python-platform", target, "--python-version", python],
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": ".".join(map(str, release or (12, 0)))},
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        print(f"{target}, Python {python}:\n{done.stderr}", file=sys.stderr)
        return "FAILED"
    absent = [name for name in OPTIONAL if f"\n{name}==" not in done.stdout]
    return f"no {', '.join(absent)}" if absent else "all"


def main(lock: str = "requirements.txt") -> int:
    if not shutil.which("uv"):
        sys.exit("This needs uv: pip install uv")
    claims = runpy.run_path(str(ROOT / "run.py"))
    pythons = [f"3.{minor}" for minor in range(claims["OLDEST"][1], claims["NEWEST"][1] + 1)]
    rows = [["", *pythons]]
    with ThreadPoolExecutor(10) as pool:  # most of the time goes in waiting for the index
        asked = {
            " ".join(kind): pool.map(partial(outcome, lock, kind[0], kind[1], release), pythons)
            for kind, release in claims["SERVED"].items()
        }
    rows += [[name, *found] for name, found in asked.items()]
    for row in rows:
        print("".join(cell.ljust(17) for cell in row).rstrip())
    return int(any("FAILED" in row for row in rows))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
