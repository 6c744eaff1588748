from collections.abc import Iterator
from contextlib import contextmanager


class Refusal(Exception):
    """A move or input that is not allowed, with a reason fit to show to the user."""

    def __init__(self, reason: str, field: str | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.field = field


class Throttled(Refusal):
    """Refused for coming too often, not for what it asks."""


@contextmanager
def refusals_beside(field: str | None) -> Iterator[None]:
    """Show any refusal from within beside this form field."""
    try:
        yield
    except Refusal as refusal:
        refusal.field = field
        raise


blaming = refusals_beside  # its released name
