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


def raspberries(times: int) -> pd.DataFrame:
    """A consumer test with questions of every type, comments among them."""
    table = pd.read_csv(SHARED / "panels" / "berries_consumer_test.csv", low_memory=False)
    table = table[table["berry"] == "raspberry"].dropna(axis=1, how="all")
    people = ["Subject Code", "Participant Name", "subject"]
    return pd.concat(table.assign(**(table[people].astype(int) + 10**7 * n)) for n in range(times))


def against_pandas(title: str, table: pd.DataFrame, path: Path) -> None:
    is_text = path.suffix == ".csv"
    (table.to_csv if is_text else table.to_excel)(path, index=False)
    peer = pd.read_csv if is_text else pd.read_excel
    ours, theirs = (seconds(partial(reader, path), 7 if is_text else 3) for reader in (read, peer))
    size, ratio = read(path).counts.assessors, f"{ours / theirs:5.1f} times pandas's bare parse"
    print(f"{title:12}{size:5} assessors, {path.suffix:5} {ours:7.3f} s {ratio}")


def growth(folder: Path) -> None:
    text, book = folder / "panel.csv", folder / "panel.xlsx"
    for times, path in ((1, text), (10, text), (49, text), (1, book), (10, book)):
        against_pandas("perfumes", perfumes(times), path)
    against_pandas("raspberries", raspberries(14), text)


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
