"""How reading grows, and how quickly too much is refused: `python -m benchmarks.reading`."""

import os
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import pandas as pd

from analysis import read
from benchmarks.timing import SHARED, seconds, whole_command
from components.server.blas import use_one_thread


def perfumes(times: int) -> pd.DataFrame:
    table = pd.read_csv(SHARED / "panels" / "perfumes.csv")
    return pd.concat(table.assign(assessor=table["assessor"] + f"-{n}") for n in range(times))


def growth(folder: Path) -> None:
    for times in (1, 10):
        table, text, book = perfumes(times), folder / "panel.csv", folder / "panel.xlsx"
        table.to_csv(text, index=False)
        table.to_excel(book, index=False)
        for path, peer in ((text, pd.read_csv), (book, pd.read_excel)):
            ours, theirs = (seconds(partial(reader, path), 3) for reader in (read, peer))
            ratio = f"{ours / theirs:5.1f} times pandas's bare parse"
            print(f"{103 * times:5} assessors, {path.suffix:5} {ours:7.3f} s {ratio}")


def make_extremes(folder: Path) -> None:
    perfumes(49).to_csv(folder / "5,047 assessors.csv", index=False)
    perfumes(300).to_csv(folder / "30,900 assessors, 52 MB.csv", index=False)
    perfumes(60).to_excel(folder / "6,180 assessors.xlsx", index=False)
    perfumes(1).to_csv(folder / "101 MB.csv")
    os.truncate(folder / "101 MB.csv", 101_000_000)
    with (
        zipfile.ZipFile(folder / "unzips to 2 GB.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        member.writelines(bytes(10**6) for _ in range(2000))


def main() -> None:
    use_one_thread()
    if sys.argv[1:]:
        make_extremes(Path(sys.argv[1]))
        return
    with tempfile.TemporaryDirectory() as name:
        # Made in a process of their own: a child's peak memory starts from its parent's size.
        subprocess.run([sys.executable, "-m", "benchmarks.reading", name], check=True)
        for path in sorted(Path(name).iterdir()):
            status, taken, megabytes = whole_command("inspect", str(path))
            verdict = "refused" if status else "read"
            print(f"{path.name:30} {verdict:8}{taken:6.1f} s {megabytes:5.0f} MB")
        growth(Path(name))


if __name__ == "__main__":
    main()
