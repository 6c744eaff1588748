"""The `drillhall` command, held to what Windows and the plainest installation offer.

Its event loop, like the proactor, takes no readers, writers or signal handlers from outside, and
`select` fails beyond 512 sockets. Idle connections are dropped after a second.
"""

import asyncio
import select
import sys

from drillhall.cli import main

_real_select = select.select


class Proactor(asyncio.SelectorEventLoop):
    def refuse(self, *arguments):
        raise NotImplementedError

    add_reader = add_writer = add_signal_handler = refuse


def limited_select(readers, writers, *rest):
    if max(len(readers), len(writers)) > 512:
        raise ValueError("too many file descriptors in select()")
    return _real_select(readers, writers, *rest)


if __name__ == "__main__":
    for absent in ("daphne", "twisted", "autobahn", "uvloop", "psycopg", "pyproj", "rasterio"):
        sys.modules[absent] = None
    select.select = limited_select
    asyncio.events.new_event_loop = Proactor
    import uvicorn

    configure = uvicorn.Config.__init__
    uvicorn.Config.__init__ = lambda *a, **named: configure(*a, **named | {"timeout_keep_alive": 1})
    main()
