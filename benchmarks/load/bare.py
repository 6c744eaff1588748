"""The baseline: Daphne with nothing behind it. A POST's body goes to every socket."""

from typing import Any

_HEADERS = [(b"content-length", b"2")]
_sockets: set[Any] = set()


async def application(scope: Any, receive: Any, send: Any) -> None:
    message = await receive()
    if scope["type"] == "websocket":
        await send({"type": "websocket.accept"})
        _sockets.add(send)
        await receive()
        _sockets.discard(send)
    else:
        for each in list(_sockets):
            await each({"type": "websocket.send", "text": message["body"].decode()})
        await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        await send({"type": "http.response.body", "body": b"{}"})
