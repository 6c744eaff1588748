"""Database calls from the event loop."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from django.db import Error, connection

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class DatabaseThread:
    """Runs the functions that it decorates in turn, on one connection that stays open."""

    def __init__(self, name: str) -> None:
        self._executor = ThreadPoolExecutor(1, name)

    def __call__(
        self, function: Callable[Arguments, Result]
    ) -> Callable[Arguments, Awaitable[Result]]:
        def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            try:
                return function(*args, **kwargs)
            except Error:
                connection.close()  # the next call gets a new one
                raise

        def submit(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Awaitable[Result]:
            return asyncio.wrap_future(self._executor.submit(guarded, *args, **kwargs))

        return submit


# Apart, so that a thousand phones connecting at once never hold up news for those already in.
news_thread = DatabaseThread("news")
staff_thread = DatabaseThread("staff")
connecting_thread = DatabaseThread("connecting")
review_thread = DatabaseThread("review")
