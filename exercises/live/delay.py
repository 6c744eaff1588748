"""How far behind this process is, so that the facilitator can be told."""

import time

_WORTH_TELLING_S = 2.0
_REMEMBERED_S = 8.0


class Delay:
    def __init__(self) -> None:
        self._latest = (0.0, 0.0)  # a delay worth telling, and until when it counts

    def note(self, delay_s: float) -> None:
        """Safe to call from any thread."""
        if delay_s >= _WORTH_TELLING_S:
            self._latest = (delay_s, time.monotonic() + _REMEMBERED_S)

    @property
    def seconds(self) -> int:
        """0 once it has kept up for a while."""
        delay_s, until_s = self._latest
        return round(delay_s) if time.monotonic() < until_s else 0


delay = Delay()
