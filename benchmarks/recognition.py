"""How often an untidy file is read right: `python -m benchmarks.recognition [FILES]`."""

import sys
from collections import Counter, defaultdict

from components.server.blas import use_one_thread
from tests.analysis.reading.surprises import surprise, verdict

FIRST_SEED = 10_000  # the tests use those from 0


def rates(verdicts: Counter[str]) -> str:
    right, total = verdicts["right"], verdicts.total()
    shares = (right, right + verdicts["one click"], verdicts["sure and wrong"])
    return f"{total:6}" + "".join(f"{own / total:16.1%}" for own in shares)


def main() -> None:
    use_one_thread()
    found: dict[str, Counter[str]] = defaultdict(Counter)
    for seed in range(FIRST_SEED, FIRST_SEED + int(sys.argv[1] if sys.argv[1:] else 1000)):
        outcome = verdict(case := surprise(seed))
        for trait in ("all", *case.traits):
            found[trait][outcome] += 1
    print(f"{'':24}{'files':>6}{'right at once':>16}{'in one click':>16}{'sure and wrong':>16}")
    for trait in sorted(found, key=lambda trait: (trait == "all", trait)):
        print(f"{trait:24}{rates(found[trait])}")


if __name__ == "__main__":
    main()
