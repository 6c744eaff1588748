from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.world import Browser, Table, make_exercise, make_user


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no browser, server or long simulation")


def _is_slow(item):
    has_marker = any(map(item.get_closest_marker, ["browser", "faults", "packaging", "slow"]))
    return has_marker or bool({"server", "like_windows"} & {*item.fixturenames})


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Whatever uses the database is worth running on both kinds. Browser tests are too slow."""
    for item in items:
        uses_database = {"db", "server"} & {*item.fixturenames} or item.get_closest_marker(
            "django_db"
        )
        if uses_database and not item.get_closest_marker("browser"):
            item.add_marker("cluster")
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if _is_slow(item)])
        items[:] = [item for item in items if not _is_slow(item)]
    # The longest files first, so that both cores finish together.
    items.sort(key=lambda item: not any(map(item.get_closest_marker, ["faults", "packaging"])))


class HeldTime:
    def __init__(self):
        self.now = timezone.now().replace(microsecond=0)

    def advance(self, **length):
        self.now += timedelta(**length)


@pytest.fixture
def wall(monkeypatch):
    """A wall clock that moves only when the test says so."""
    held = HeldTime()
    monkeypatch.setattr(timezone, "now", lambda: held.now)
    return held


@pytest.fixture
def owner(db):
    return make_user("owner")


@pytest.fixture
def facilitator(owner):
    return Browser(owner)


@pytest.fixture
def exercise(owner):
    return make_exercise(owner)


@pytest.fixture
def table(exercise):
    """A running exercise with the default roles."""
    return Table(exercise).clock("start")
