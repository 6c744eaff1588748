"""The three ways in: the script in a checkout, a wheel, and pip with a git address."""

import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support.needs import ROOT
from tests.support.remote import Remote
from tests.support.server import Server

pytestmark = pytest.mark.packaging


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def checkout(tmp_path):
    """The working tree as a fresh clone would have it."""
    copy = tmp_path / "checkout"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name)
    return copy


def assert_serves(tmp_path, command):
    with Server(tmp_path, command=command, cwd=tmp_path) as server:
        staff = Remote(server).become_admin().open_run()
        assert "Smoke at Lakeside Mall" in staff.get(staff.run_path)
        assert "--accent" in server.get("/static/css/tokens.css")


def test_the_script_makes_its_own_environment_and_then_needs_no_network(
    tmp_path, checkout, monkeypatch
):
    monkeypatch.setenv("PIP_COMPILE", "0")  # most of the time goes on modules that are never used
    assert_serves(tmp_path, [checkout / "scripts" / "serve"])
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    assert "Installing" not in run(checkout / "scripts" / "serve", "--help")


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_copy_serves_away_from_the_checkout(tmp_path, checkout, way):
    if way == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, checkout)
        (source,) = tmp_path.glob("*.whl")
    else:
        run("git", "init", "-q", cwd=checkout)
        run("git", "add", ".", cwd=checkout)
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        run("git", *author, "commit", "-qm", "Copy", cwd=checkout)
        source = f"git+{checkout.as_uri()}"
    environment = tmp_path / "environment"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    python = environment / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-deps", source)
    # Dependencies are borrowed, since the script's test installs them afresh. A folder added this
    # way has its own .pth files ignored, so the checkout under test stays out of reach.
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    shutil.rmtree(checkout)
    where = run(python, "-c", "import exercises; print(exercises.__file__)", cwd=tmp_path)
    assert where.startswith(str(packages))
    assert_serves(tmp_path, [environment / "bin" / "drillhall", "serve"])
