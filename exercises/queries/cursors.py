"""Running SQL that is used again and again."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections


@cache
def _planning_once() -> Any:
    """Django's cursors have PostgreSQL plan each query anew, which takes longer than running it."""
    from psycopg import Cursor

    class PlanningOnce(Cursor[Any]):
        def execute(self, query: Any, params: Any = None, **options: Any) -> Any:
            return super().execute(query, params, prepare=True)

    return PlanningOnce


def execute(sql: str, values: Sequence[Any]) -> list[Any]:
    """The rows that it gives, if any."""
    database = connections[DEFAULT_DB_ALIAS]
    with database.cursor() as cursor:
        # Not while debugging, since Django could not log the text of a prepared statement.
        if database.vendor == "postgresql" and not database.queries_logged:
            cursor.cursor = _planning_once()(database.connection)
        cursor.execute(sql, values)
        return [] if sql.startswith("UPDATE") else cursor.cursor.fetchall()
