"""Addresses: the one that other devices should use, and the one that a request came from."""

from django.conf import settings
from django.http import HttpRequest
from django.middleware.csrf import get_token

from exercises.queries.addresses import Site, site_at


def origin_of(request: HttpRequest) -> str:
    return f"{request.scheme}://{request.get_host()}"


def site_of(request: HttpRequest) -> Site:
    return site_at(origin_of(request))


def caller_of(request: HttpRequest) -> tuple[str, str]:
    """The network address and the browser, which its CSRF cookie tells from others there."""
    get_token(request)
    address = request.META.get("REMOTE_ADDR", "")
    if settings.IS_BEHIND_PROXY:  # the last entry is the proxy's own; a caller can write the rest
        address = request.headers.get("X-Forwarded-For", address).rpartition(",")[2].strip()
    return address, request.META["CSRF_COOKIE"]
