"""Make the project's own Python environment, then serve, test or check in it.

usage: bootstrap.py serve|test|check [ARGUMENT ...]
       bootstrap.py install [EXTRA ...]
       bootstrap.py wheelhouse
"""

from __future__ import annotations

import hashlib
import json
import os
import platform
import re
import subprocess
import sys
import venv
from collections.abc import Collection
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.json"
WHEELHOUSE = ROOT / "wheelhouse"
WHEELS = ["--only-binary", ":all:"]
PINS = ["--constraint", "constraints.txt"]
OLDEST_PYTHON = (3, 11)
# They read terrain and projected road files, and are the first to lack wheels for an older Mac.
MAP_PACKAGES = ("pyproj", "rasterio")
_NO_NETWORK = (
    "NewConnectionError", "ConnectTimeoutError", "ReadTimeoutError", "ProxyError",
    "name resolution", "Network is unreachable",
)  # fmt: skip


def required_packages(*, has_maps: bool, extras: Collection[str] = ()) -> list[str]:
    import tomllib  # not at the top, so that an older Python lives to be told that it is too old

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    packages = list(project["dependencies"])
    for extra in extras:
        packages += project["optional-dependencies"][extra]
    return [each for each in packages if has_maps or not each.startswith(MAP_PACKAGES)]


def _fingerprint() -> str:
    declared = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    return hashlib.sha256(declared + os.fsencode(ROOT)).hexdigest()


def _pip(*arguments: str) -> str | None:
    """What pip complained of, or None if it worked."""
    command = [str(PYTHON), "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    return ended.stdout + ended.stderr if ended.returncode else None


def _obstacle(complaint: str) -> str | None:
    """A cause that other versions would not cure."""
    if "No space left" in complaint or "not enough space" in complaint:
        return "The disk is full. Drillhall's packages need about 1 GB."
    if "CERTIFICATE_VERIFY_FAILED" in complaint:
        return "The network's certificate is not trusted. Try another network, or ask its keeper."
    if any(sign in complaint for sign in _NO_NETWORK):
        return (
            "The package index cannot be reached. The first start needs the internet, or a "
            "wheelhouse folder (see docs/administration.md)."
        )
    return None


def _lack(complaint: str, *, is_offline: bool) -> str:
    missing = re.search(r"No matching distribution found for ([\w.-]+)", complaint)
    if missing is None:
        return "The cause is above."
    system = f"Python {platform.python_version()} on {platform.platform()}"
    if is_offline:
        return f"The wheelhouse has no {missing[1]} for {system}. Fill it on a system like this."
    return f"{missing[1]} has no ready-made package for {system}. Python 3.12 has the most."


def _get_packages(verb: list[str], extras: Collection[str]) -> None:
    """The tested versions if this system has wheels of them, and else the newest that it has."""
    everything = required_packages(has_maps=True, extras=extras)
    attempts = [
        ([*PINS, *everything], ""),
        (everything, "Some tested versions are not made for this system, so others are used."),
        (
            required_packages(has_maps=False, extras=extras),
            "The map libraries are not made for this system and Python. Everything works but "
            "reading your own terrain and road files.",
        ),
    ]
    for packages, note in attempts:
        complaint = _pip(*verb, *WHEELS, *packages)
        if complaint is None:
            print(note, end="\n" if note else "", flush=True)
            return
        if _obstacle(complaint):
            break
    _give_up(complaint or "", is_offline="--no-index" in verb)


def _give_up(complaint: str, *, is_offline: bool) -> None:
    cause = _obstacle(complaint) or _lack(complaint, is_offline=is_offline)
    last_lines = "\n".join(complaint.splitlines()[-8:])
    sys.exit(f"{last_lines}\n\nDrillhall's packages could not be installed. {cause}")


def _create_environment() -> None:
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"{error}\n\nA Python environment could not be made in {ENVIRONMENT}. The folder "
            "must be writable; on Debian and Ubuntu, the package python3-venv must be installed."
        )


def _install(extras: set[str]) -> None:
    """Install what is missing. With nothing missing this touches no network."""
    stamp = json.loads(STAMP.read_text()) if STAMP.exists() and PYTHON.exists() else {}
    if stamp.get("fingerprint") == _fingerprint():
        if extras <= set(stamp["extras"]):
            return
        extras = extras | set(stamp["extras"])
    print("Installing Drillhall's packages into .venv (once, about a minute)...", flush=True)
    if not stamp:
        _create_environment()
    offline = WHEELHOUSE.is_dir() and not extras
    source = ["--no-index", "--find-links", str(WHEELHOUSE)] if offline else []
    _get_packages(["install", *source], extras)
    if complaint := _pip("install", *source, *WHEELS, *PINS, "--no-deps", "--editable", "."):
        _give_up(complaint, is_offline=offline)
    STAMP.write_text(json.dumps({"fingerprint": _fingerprint(), "extras": sorted(extras)}))


def _fill_wheelhouse() -> None:
    _install(set())
    download = ["download", "--dest", str(WHEELHOUSE)]
    _get_packages(download, ())
    if complaint := _pip(*download, *WHEELS, *PINS, "hatchling", "editables"):
        _give_up(complaint, is_offline=False)
    print("Copy this folder, without .venv, to the offline laptop and run scripts/serve there.")


def _become(module: str, *arguments: str) -> None:
    command = [str(PYTHON), "-m", module, *arguments]
    if os.name == "nt":  # exec on Windows would hand the console back while the server runs
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Drillhall needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    task, *arguments = sys.argv[1:] or [""]
    if task == "serve":
        _install(set())
        _become("drillhall", "serve", *arguments)
    elif task == "test":
        _install({"test"})
        os.chdir(ROOT)
        in_parallel = ["--numprocesses", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
        _become("pytest", *in_parallel, *arguments)
    elif task == "check":
        _install({"test", "lint"})
        sys.exit(subprocess.call([str(PYTHON), str(ROOT / "scripts" / "checks.py"), *arguments]))
    elif task == "install":
        _install(set(arguments))
    elif task == "wheelhouse":
        _fill_wheelhouse()
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()
