"""Who may see an event: the one filter behind pages, sockets and downloads.

An event names its audience as keys, stored between spaces: " r4 r7 ". Staff see everything,
so an event with no audience is theirs alone.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import Q

EVERYONE = "all"


def role_key(role_id: int) -> str:
    return f"r{role_id}"


def person_key(person_id: int) -> str:
    return f"p{person_id}"


def encode(keys: Iterable[str]) -> str:
    joined = " ".join(sorted(set(keys)))
    return f" {joined} " if joined else ""


@lru_cache(maxsize=16)  # one event is put to a thousand sockets in a row
def decode(audience: str) -> frozenset[str]:
    return frozenset(audience.split())


@dataclass(frozen=True)
class Audiences:
    """The audiences that a viewer belongs to."""

    keys: frozenset[str] = frozenset()
    sees_all: bool = False

    @classmethod
    def of_role(cls, role_id: int) -> "Audiences":
        return cls(frozenset([EVERYONE, role_key(role_id)]))

    def admits(self, audience: str) -> bool:
        return self.sees_all or not self.keys.isdisjoint(decode(audience))

    def condition(self, event_path: str = "") -> Q:
        """`admits` as a query condition, on events or on rows that reach one by `event_path`."""
        if self.sees_all:
            return Q()
        lookup = f"{event_path}__audience__contains" if event_path else "audience__contains"
        condition = Q(pk__in=[])
        for key in sorted(self.keys):
            condition |= Q(**{lookup: encode([key])})
        return condition
