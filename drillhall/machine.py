"""What an installation learns from the computer it runs on."""

import hashlib
import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

_OPEN_FILES = 10_240


def data_dir() -> Path:
    chosen = os.environ.get("DRILLHALL_DATA_DIR")
    if chosen:
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("drillhall", appauthor=False)


def stored_secret_key(folder: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    path = folder / "secret.key"
    if not path.exists() or not path.stat().st_size:
        store_secret_key(folder, secrets.token_urlsafe(50))
    return path.read_text().strip()


def store_secret_key(folder: Path, key: str) -> None:
    flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    with os.fdopen(os.open(folder / "secret.key", flags, 0o600), "w") as file:
        file.write(key)


def fingerprint(folder: Path) -> str:
    """Changes whenever a file in the folder does."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.*")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:10]


def allow_many_sockets() -> None:
    """Each player holds a file open, and systems often start a program with 256 or 1,024."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
        if 0 < soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
