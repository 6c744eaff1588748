"""Addresses of routes, remembered: a page holds dozens, and Django is slow to make one."""

from functools import lru_cache

from django.urls import reverse


@lru_cache(maxsize=8192)
def address(route_name: str, *ids: int) -> str:
    return reverse(route_name, args=ids)
