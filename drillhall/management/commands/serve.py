import os
import socket
import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection

from drillhall.machine import allow_many_sockets
from exercises.live.ticker import run_ticker
from exercises.queries.accounts import setup_path


class Command(BaseCommand):
    help = "Bring the database up to date and serve Drillhall."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--data-dir", help="folder for the database, uploads and secret key")
        parser.add_argument(
            "--lan", action="store_true", help="let phones on the same network connect"
        )
        parser.add_argument("--host", help="the address to listen on, behind a proxy")
        parser.add_argument(
            "--web-only", action="store_true", help="leave migrating and ticking to other processes"
        )

    def handle(self, *args: Any, port: int, web_only: bool, **options: Any) -> None:
        interface = options["host"] or ("0.0.0.0" if settings.SERVES_LAN else "127.0.0.1")
        _check_port(interface, port)
        _check_data_folder()
        allow_many_sockets()
        if web_only:  # its output is a log, so it must not hold the set-up link
            greeting = f"Drillhall is listening on port {port}. Press Ctrl+C to stop."
        else:
            _migrate()
            greeting = _greeting(port)

        from drillhall.server import serve  # slow to import, and `--help` does not need it

        stop = threading.Event()
        ticker = threading.Thread(target=run_ticker, args=[stop], name="ticker", daemon=True)
        if not web_only:
            ticker.start()
        serve(interface, port, on_ready=lambda: print(greeting, flush=True))
        stop.set()
        if ticker.is_alive():
            ticker.join(timeout=5)


def _check_port(interface: str, port: int) -> None:
    if not 0 < port < 2**16:
        raise CommandError(f"--port must be from 1 to 65535, not {port}.")
    try:
        socket.create_server((interface, port)).close()
    except OSError as error:
        raise CommandError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). "
            "Is Drillhall already running? If not, choose another port with --port."
        ) from error


def _check_data_folder() -> None:
    if not settings.DATA_DIR.is_dir() or not os.access(settings.DATA_DIR, os.W_OK):
        raise CommandError(
            f"The data folder {settings.DATA_DIR} cannot be written. "
            "Choose another with --data-dir."
        )
    str(settings.SECRET_KEY)  # made now, before two first requests can race to make it


def _migrate() -> None:
    try:
        call_command("migrate", verbosity=0, interactive=False)
    except OperationalError as error:
        raise CommandError(f"The database cannot be opened: {error}") from error


def _greeting(port: int) -> str:
    address = settings.PUBLIC_URL or f"http://127.0.0.1:{port}"
    lines = ["", f"Drillhall is running at {address}/", f"Data folder: {settings.DATA_DIR}"]
    if settings.LAN_ADDRESSES:
        first, *others = (f"http://{host}:{port}/" for host in settings.LAN_ADDRESSES)
        lines.append(f"Phones on this network should open {first}")
        lines += [f"  or {other}" for other in others]
    elif settings.SERVES_LAN:
        lines.append("This computer is on no network. Join one, then start Drillhall again.")
    elif not settings.PUBLIC_URL:
        lines.append("Only this computer can connect. Start with --lan to let phones join.")
    if settings.REDIS_URL:
        lines.append("Solvers run on Celery: keep `drillhall worker` running too.")
    if path := setup_path():
        lines += ["", "Open this one-time link to create the admin account:", f"  {address}{path}"]
    connection.close()
    return "\n".join([*lines, "", "Press Ctrl+C to stop."])
