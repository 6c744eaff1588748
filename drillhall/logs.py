"""Log lines without secrets: several addresses are keys, and errors like to quote addresses."""

import logging
import re

_SECRETS = re.compile(
    r"(/(?:join|seat|setup|password/\d+)/)[\w-]+"
    r"|([?&](?:code|state|\w*token)=)[^&\s'\"]+"
    r"|(Bearer )\S+"
    r"|(://[^/\s:@]*:)[^/\s@]+(?=@)"
)


class Redacting(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub(lambda found: f"{found[found.lastindex or 0]}…", super().format(record))


class LostRedis(logging.Filter):
    """While Redis is away the channel layer logs a traceback every second. A line is enough."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.exc_info:
            record.msg = "Lost Redis, polling until it is back: %s"
            record.args, record.exc_info = (record.exc_info[1],), None
        return True
