"""Check that every package has a wheel on each system that the first start promises to work on.

It resolves the ranges of pyproject.toml, which `bootstrap.py` falls back to. It installs nothing.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from bootstrap import ROOT, required_packages

PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]


class Target(NamedTuple):
    python: str
    platform: str
    macos: int = 15
    has_maps: bool = True


def targets() -> list[Target]:
    """docs/administration.md lists the same."""
    found = [Target("3.13", "aarch64-pc-windows-msvc")]
    for python in PYTHONS:
        found += [
            Target(python, "x86_64-manylinux_2_28"),
            Target(python, "x86_64-pc-windows-msvc"),
            Target(python, "aarch64-apple-darwin", 14),
            Target(python, "x86_64-apple-darwin", 15),
            Target(python, "aarch64-apple-darwin", 12, has_maps=False),
            Target(python, "x86_64-apple-darwin", 12, has_maps=python <= "3.13"),
        ]
    return found


def problem_with(target: Target) -> str:
    command = [
        *(sys.executable, "-m", "uv", "pip", "compile", "-", "--quiet"),
        *("--python", sys.executable, "--only-binary", ":all:"),
        *("--python-version", target.python, "--python-platform", target.platform),
    ]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{target.macos}.0"}
    packages = "\n".join(required_packages(has_maps=target.has_maps))
    ended = subprocess.run(
        command, input=packages, cwd=ROOT, env=environment, capture_output=True, text=True
    )
    return f"{target}: {' '.join(ended.stderr.split())}" if ended.returncode else ""


def main() -> None:
    with ThreadPoolExecutor(4) as pool:
        problems = list(filter(None, pool.map(problem_with, targets())))
    if problems:
        sys.exit("\n".join(problems))
    print(f"Wheels resolve for {len(targets())} combinations of system and Python.")


if __name__ == "__main__":
    main()
