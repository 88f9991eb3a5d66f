"""Set Panelmap up in a private environment, .venv, and run it. Needs nothing but Python.

python run.py              open the dashboard
python run.py test         run the tests
python run.py setup        install what the tests and checks need
python run.py analyze ...  any other `panelmap` command
"""

# An old Python must get as far as the message that it is too old: no syntax later than 3.6 here.
import hashlib
import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST, NEWEST = (3, 11), (3, 15)
# Where every pin has a wheel, and from which macOS or glibc on. .ci/wheels.py checks this list.
SERVED = {
    ("Windows", "x86_64"): (),
    ("macOS", "x86_64"): (10, 15),
    ("macOS", "aarch64"): (12, 0),
    ("Linux", "x86_64"): (2, 28),
    ("Linux", "aarch64"): (2, 28),
}
PROCESSORS = {"amd64": "x86_64", "arm64": "aarch64"}


class Machine(NamedTuple):
    system: str
    processor: str  # that this Python is built for
    release: "tuple[int, ...]"  # of macOS or glibc; empty if it has neither
    python: "tuple[int, ...]"
    build: str  # empty for the usual one


def dotted(version: "tuple[int, ...]") -> str:
    return ".".join(map(str, version))


def this_machine() -> Machine:
    system = platform.system().replace("Darwin", "macOS")
    processor, release = platform.machine().lower(), ""
    if system == "Windows":  # where an x64 Python also runs on ARM
        processor = sysconfig.get_platform().replace("win-", "")
    elif system == "macOS":
        release = platform.mac_ver()[0]
    elif platform.libc_ver()[0] == "glibc":
        release = platform.libc_ver()[1]
    builds = {
        platform.python_implementation(): platform.python_implementation() != "CPython",
        "32-bit Python": sys.maxsize < 2**32,
        "free-threaded Python": sysconfig.get_config_var("Py_GIL_DISABLED"),
        "MinGW's Python": processor.startswith("mingw"),
    }
    return Machine(
        system,
        PROCESSORS.get(processor, processor),
        tuple(int(number) for number in release.split(".")[:2] if number.isdigit()),
        sys.version_info[:2],
        next((name for name, found in builds.items() if found), ""),
    )


def refusal(machine: Machine) -> str:
    """Why Panelmap cannot be installed there, and the remedy; empty if it can."""
    system, processor, release, python, build = machine
    fetch = (
        f"Install the usual 64-bit Python, {dotted(OLDEST)} to {dotted(NEWEST)}, from "
        "https://www.python.org/downloads/ and start run.py with that."
    )
    elsewhere = "Or run Panelmap on another computer and open it in this one's browser."
    if build or not OLDEST <= python <= NEWEST:
        return f"Panelmap cannot be installed with {build or 'Python ' + dotted(python)}. {fetch}"
    if (system, processor) == ("Windows", "aarch64"):
        return (
            "Panelmap cannot be installed with Python for ARM64, which lacks the library that "
            'draws its reports. Take the "Windows installer (64-bit)" from '
            "https://www.python.org/downloads/windows/ instead; it also runs on this computer."
        )
    if (system, processor) not in SERVED:
        return (
            f"Panelmap cannot be installed on {system} for {processor}. "
            "Use Windows, macOS or Linux, on an x86-64 or a 64-bit ARM processor."
        )
    oldest = SERVED[system, processor]
    if release >= oldest:
        return ""
    if system == "macOS":
        return f"Panelmap needs macOS {dotted(oldest)} or later. Update macOS. {elsewhere}"
    found = f"glibc {dotted(release)}" if release else "another C library, such as musl"
    return (
        f"Panelmap needs glibc {dotted(oldest)} or later, and this Linux has {found}. "
        f"Build the Dockerfile. {elsewhere}"
    )


def works() -> bool:
    """An environment stops working when the Python that made it is upgraded, moved or removed."""
    try:
        return subprocess.call([str(PYTHON), "-c", "import pip"], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def prepare() -> None:
    """Make the environment, unless one is there that has been installed into and still works."""
    if any(ENVIRONMENT.glob("*.sha256")) and works():
        return
    reason = refusal(this_machine())
    if reason:
        sys.exit(reason)
    # A Python that runs from this environment must not delete itself.
    inside = Path(sys.prefix).resolve() == ENVIRONMENT.resolve()
    make = ["ensurepip"] if inside else ["venv", "--clear", str(ENVIRONMENT)]
    if subprocess.call([sys.executable, "-m", *make], stdout=sys.stderr):
        sys.exit(
            f"{ENVIRONMENT} could not be made; see above. Close any running Panelmap, and keep "
            "it in a folder that you may write to. Debian and Ubuntu need the package python3-venv."
        )


def install(lock: str) -> None:
    """Install a lock file, unless this very version of it is installed already."""
    digest = hashlib.sha256((ROOT / lock).read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"{lock}.sha256"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing {lock} into {ENVIRONMENT}; this happens once.", file=sys.stderr, flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--only-binary=:all:", "-r", str(ROOT / lock)], stdout=sys.stderr):
        sys.exit(
            "Installing failed; pip says why above.\n"
            "- If it could not connect: check the network and any proxy.\n"
            "- If it only found no matching distribution: your package index has no wheel of that "
            f"package for this Python. Delete {ENVIRONMENT} and try another Python.\n"
            "- If a path is too long for Windows: move Panelmap to a folder such as C:\\panelmap."
        )
    stamp.write_text(digest)


def main(arguments: "list[str]") -> int:
    prepare()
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
