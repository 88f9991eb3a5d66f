"""Set Panelmap up in a private environment, .venv, and run it. Needs nothing but Python.

python run.py              open the dashboard
python run.py test         run the tests
python run.py setup        install what the tests and checks need
python run.py analyze ...  any other `panelmap` command
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)


def install(lock: str) -> None:
    """Install a lock file, unless this very version of it is installed already."""
    digest = hashlib.sha256((ROOT / lock).read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"{lock}.sha256"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing {lock} into {ENVIRONMENT}; this happens once.", file=sys.stderr, flush=True)
    try:
        if not any(ENVIRONMENT.glob("*.sha256")) or not PYTHON.exists():
            venv.create(ENVIRONMENT, clear=True, with_pip=True)
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "-r", str(ROOT / lock)], check=True, stdout=sys.stderr)
    except subprocess.CalledProcessError:
        sys.exit("Setting up failed; see above. It needs the internet and Python's venv module.")
    stamp.write_text(digest)


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST:
        sys.exit("Panelmap needs Python 3.11 or later, from https://www.python.org/downloads/")
    install("requirements.txt")
    command = [str(PYTHON), str(ROOT / "cli.py"), *arguments]
    if arguments[:1] in (["test"], ["setup"]):
        install("requirements-dev.txt")
        if arguments[0] == "setup":
            return 0
        os.chdir(ROOT)
        subprocess.run([str(PYTHON), "-m", "tests.browser.driver"], check=False)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    if os.name != "nt":  # become the command, so that signals reach it
        os.execv(command[0], command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
