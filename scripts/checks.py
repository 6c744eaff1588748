"""Format the code, and run every static check. With --verify it changes nothing, as in CI."""

import shutil
import subprocess
import sys
from pathlib import Path

from bootstrap import ROOT

BIOME = "@biomejs/biome@2.6.11"
LONG_LINE_CHARS = 120
MOST_LONG_PERCENT = 3
_LAID_OUT = {"templates": "*.html", "static/css": "*.css", "static/js": "*.js"}
_UNLINTED = ROOT / "scripts" / "unlinted_scripts.txt"


def tool(name: str, *arguments: str) -> list[str]:
    return [str(Path(sys.executable).with_name(name)), *arguments]


def biome(*arguments: str) -> list[str]:
    npx = shutil.which("npx")
    if npx is None:
        sys.exit("Checking styles and scripts needs Node.js. Running Drillhall does not.")
    return [npx, "--yes", BIOME, *arguments]


def linted_scripts() -> list[str]:
    """All but those that are older than the linter."""
    older = set(_UNLINTED.read_text().splitlines())
    scripts = [path.relative_to(ROOT).as_posix() for path in ROOT.glob("static/js/**/*.js")]
    return sorted(set(scripts) - older)


def commands(*, may_write: bool) -> list[list[str]]:
    only_check = [] if may_write else ["--check"]
    return [
        tool("ruff", "check", *(["--fix"] if may_write else [])),
        tool("ruff", "format", *only_check),
        tool("djangofmt", *only_check, "templates"),
        biome("format", *(["--write"] if may_write else [])),
        biome("lint", "--error-on-warnings", *linted_scripts()),
        tool("lint-imports"),
        tool("drillhall", "makemigrations", "--check", "--dry-run"),
        tool("mypy"),
    ]


def has_few_long_lines(folder: str, pattern: str) -> bool:
    """A formatter leaves what it cannot break, such as a sentence, or tags with no space."""
    lines = []
    for path in (ROOT / folder).rglob(pattern):
        lines += path.read_text(encoding="utf-8").splitlines()
    percent = 100 * sum(len(line) > LONG_LINE_CHARS for line in lines) / len(lines)
    print(f"{folder}: {percent:.1f}% of lines are over {LONG_LINE_CHARS} characters")
    return percent <= MOST_LONG_PERCENT


def main() -> None:
    failed = []
    for command in commands(may_write="--verify" not in sys.argv):
        if subprocess.call(command, cwd=ROOT):
            failed.append(" ".join([Path(command[0]).name, *command[1:4]]))
    for folder, pattern in _LAID_OUT.items():
        if not has_few_long_lines(folder, pattern):
            failed.append(f"long lines in {folder}, over {MOST_LONG_PERCENT}%")
    if failed:
        sys.exit("Failed: " + "; ".join(failed))
    print("All checks passed.")


if __name__ == "__main__":
    main()
