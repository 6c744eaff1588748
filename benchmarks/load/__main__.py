import argparse
import asyncio
import gc
import json
import re
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path

from benchmarks.load import costs, drill, real_pages
from benchmarks.load.board import BoardRoom
from benchmarks.load.mail import MailRoom
from benchmarks.load.stage import Stage
from drillhall.machine import allow_many_sockets
from tests.support.cluster import Cluster
from tests.support.needs import FIRST_RELEASE, ROOT
from tests.support.server import Server, free_port

PARTS = ["costs", "pages", "board", "drill", "mail"]
_SERVE = [sys.executable, "-m", "drillhall", "serve"]


def processor_ticks() -> tuple[int, int]:
    """Busy, and stolen by other virtual machines."""
    user, nice, system, _idle, _wait, _irq, soft, steal = map(
        int, Path("/proc/stat").read_text().split()[1:9]
    )
    return user + nice + system + soft, steal


def filled(port: int, process_id: int, environment: dict[str, str], code: Path = ROOT) -> Stage:
    command = [sys.executable, "-m", "benchmarks.load.world"]
    world = subprocess.check_output(command, env=environment, cwd=code)
    return Stage(port, process_id, json.loads(world))


def laptop(folder: Path, stack: ExitStack, code: Path = ROOT, database_url: str = "") -> Stage:
    server = Server(folder, database_url, command=_SERVE, cwd=code)
    server.environment |= {"REDIS_URL": "", "DRILLHALL_DATA_DIR": str(folder / "data")}
    stack.enter_context(server)
    return filled(server.port, server.process.pid, server.environment, code)


def first_release(folder: Path, stack: ExitStack, cluster: Cluster | None) -> Stage:
    code = folder / "released"
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(code, filter="data")
    return laptop(code, stack, code, cluster.new_database("released") if cluster else "")


def bare_daphne(stack: ExitStack) -> int:
    port = free_port()
    endpoint = f"tcp:port={port}:interface=127.0.0.1:backlog=1024"
    command = [sys.executable, "-m", "daphne", "-v0", "-e", endpoint]
    bare = subprocess.Popen([*command, "benchmarks.load.bare:application"])
    stack.callback(bare.kill)
    return port


async def measure(setup: str, parts: list[str], folder: Path, stack: ExitStack) -> None:
    cluster = stack.enter_context(Cluster(folder, web_count=1)) if setup == "cluster" else None
    if cluster:
        stage = filled(
            cluster.webs["web1"].port, cluster.processes["web1"].pid, cluster.environment
        )
    else:
        stage = laptop(folder, stack)
    print(f"== {setup}")
    before = processor_ticks()
    async with asyncio.timeout(1200):
        if "costs" in parts:
            with ExitStack() as briefly:
                await costs.compare(stage, first_release(folder, briefly, cluster))
            await costs.long_runs(stage)
        if "pages" in parts:
            await real_pages.check(stage)
        if "board" in parts:
            await BoardRoom(stage).measure()
        if "drill" in parts:
            await drill.page_costs(stage)
            await drill.answering(stage)
        if "mail" in parts:
            await MailRoom(stage).measure(bare_daphne(stack))
    peak = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{stage.web_process_id}/status").read_text())
    assert peak
    print(f"Web process, peak memory: {int(peak[1]) / 1024:.0f} MB")
    busy, stolen = (now - then for now, then in zip(processor_ticks(), before, strict=True))
    print(f"Processor time lost to other virtual machines: {stolen / (busy + stolen):.0%}")


parser = argparse.ArgumentParser(prog="python -m benchmarks.load")
parser.add_argument("setups", nargs="*", default=["laptop", "cluster"], metavar="laptop|cluster")
parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
options = parser.parse_args()
allow_many_sockets()
gc.disable()  # the phones' own pauses would be charged to the server
for chosen in options.setups:
    with tempfile.TemporaryDirectory() as temporary, ExitStack() as cleanup:
        asyncio.run(measure(chosen, options.only, Path(temporary), cleanup))
    gc.collect()
