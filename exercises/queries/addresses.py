"""The address that other devices should use."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.http.request import split_domain_port
from django.urls import reverse

from exercises.models import Person

_LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "[::1]")


@dataclass(frozen=True)
class Site:
    url: str
    is_reachable: bool  # by devices other than this computer
    lan_address: str = ""  # if the URL was made from one of this computer's addresses

    @property
    def shown(self) -> str:
        return self.url.partition("://")[2]

    def seat_link(self, person: Person) -> str:
        return self.url + reverse("seat", args=[person.token])

    @property
    def choices(self) -> dict[str, str]:
        """Each address with the name of its adapter, if there is a choice."""
        adapters: dict[str, str] = settings.LAN_ADAPTERS
        return adapters if self.lan_address and len(adapters) > 1 else {}


def choice_file() -> Path:
    """The choice belongs to this computer, so it is in neither the database nor a backup."""
    return Path(settings.DATA_DIR) / "address-for-phones"


def address_for_phones() -> str:
    with suppress(OSError, UnicodeError):
        chosen = choice_file().read_text()
        if chosen in settings.LAN_ADDRESSES:
            return chosen
    return str(settings.LAN_ADDRESSES[0])


def site_at(origin: str) -> Site:
    """A facilitator browses localhost, but a QR code must hold an address that phones reach."""
    if settings.PUBLIC_URL:
        return Site(settings.PUBLIC_URL, is_reachable=True)
    host, port = split_domain_port(origin.partition("://")[2])
    if host in _LOOPBACK_HOSTS and settings.LAN_ADDRESSES:
        address = address_for_phones()
        return Site(f"http://{address}:{port or 80}", is_reachable=True, lan_address=address)
    return Site(origin, host not in _LOOPBACK_HOSTS)
