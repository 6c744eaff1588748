from typing import Any

from channels.routing import URLRouter
from django.urls import re_path

from exercises.live.consumer import RunConsumer

_consumer: Any = RunConsumer.as_asgi()
_routes: Any = [
    re_path(r"^ws/runs/(?P<run_id>[0-9]{1,18})/$", _consumer),
    re_path("", _consumer),  # is denied, like a run that does not exist
]
sockets = URLRouter(_routes)
