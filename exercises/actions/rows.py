"""Inserts and updates whose SQL is made once, for the rows that every command writes.

They send no signals and call no `save`. See `exercises.queries.prepared` for the reason.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, Model

from exercises.queries.cursors import execute

Row = TypeVar("Row", bound=Model)
_ROWS_AT_ONCE = 50


def _quoted(name: str | None) -> str:
    return connections[DEFAULT_DB_ALIAS].ops.quote_name(name or "")


@cache
def _insertion(model: type[Model], count: int) -> tuple[str, list["Field[Any, Any]"]]:
    options = model._meta
    fields = [field for field in options.concrete_fields if field is not options.auto_field]
    columns = ", ".join(_quoted(field.column) for field in fields)
    values = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * count)
    table, key = _quoted(options.db_table), _quoted(options.pk.column)
    return f"INSERT INTO {table} ({columns}) VALUES {values} RETURNING {key}", fields


@cache
def _change(model: type[Model], names: tuple[str, ...]) -> tuple[str, list["Field[Any, Any]"]]:
    options = model._meta
    fields = [field for field in options.concrete_fields if field.name in names]
    assert len(fields) == len(names)
    settings = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
    table, key = _quoted(options.db_table), _quoted(options.pk.column)
    return f"UPDATE {table} SET {settings} WHERE {key} = %s", [*fields, options.pk]


def _execute(sql: str, fields: Sequence["Field[Any, Any]"], rows: Sequence[Model]) -> Any:
    database = connections[DEFAULT_DB_ALIAS]
    values = [
        field.get_db_prep_save(getattr(row, field.attname), database)
        for row in rows
        for field in fields
    ]
    return execute(sql, values)


def insert(row: Row) -> Row:
    ((row.pk,),) = _execute(*_insertion(type(row), 1), [row])
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    return row


def insert_all(rows: Sequence[Model]) -> None:
    """Of one model. They are not told their ids."""
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        batch = rows[first : first + _ROWS_AT_ONCE]
        _execute(*_insertion(type(batch[0]), len(batch)), batch)


def update(row: Model, *names: str) -> None:
    _execute(*_change(type(row), names), [row])


def update_all(model: type[Model], ids: Sequence[int], name: str, value: Any) -> None:
    database = connections[DEFAULT_DB_ALIAS]
    sql, (field, _key) = _change(model, (name,))
    among = f"{sql.removesuffix('= %s')} IN ({', '.join(['%s'] * len(ids))})"
    if ids:
        with database.cursor() as cursor:
            cursor.execute(among, [field.get_db_prep_save(value, database), *ids])
