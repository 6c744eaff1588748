"""The ASGI application: pages over HTTP, events over WebSocket."""

import os

import django
from channels.routing import ProtocolTypeRouter
from django.conf import settings
from servestatic import ServeStaticASGI

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "drillhall.settings")
django.setup(set_prefix=False)

from drillhall.gate import Gate  # noqa: E402 (these need Django set up)
from drillhall.handler import PooledHandler  # noqa: E402
from exercises.live.routing import sockets  # noqa: E402


def _is_versioned(path: str, url: str) -> bool:
    return not settings.DEBUG and url.startswith(settings.STATIC_URL)


_pages = ServeStaticASGI(
    Gate(PooledHandler()), autorefresh=settings.DEBUG, immutable_file_test=_is_versioned
)
for _folder in settings.STATICFILES_DIRS:  # so that nobody has to run collectstatic
    for _prefix in {settings.STATIC_URL, "/static/"}:
        _pages.add_files(_folder, _prefix)

application = ProtocolTypeRouter({"http": _pages, "websocket": sockets})
