"""Things that tests need from outside the checkout."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FIRST_RELEASE = "f60ec23"
# How long to wait for what must happen. Long, since only benchmarks judge speed.
PATIENCE_S = int(os.environ.get("DRILLHALL_TEST_PATIENCE_S", 120))
_SHARED_DATA = ROOT.parent / "shared" / "data"


def shared_file(name):
    if not _SHARED_DATA.is_dir():
        pytest.skip("the folder of real sample files, ../shared/data, is absent")
    return _SHARED_DATA / name


def missing(what):
    """Skips on a developer's machine; fails in CI, which must test everything."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")
