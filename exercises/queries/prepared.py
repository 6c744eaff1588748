"""Queries that are turned into SQL once, and then only run.

Django takes several times longer to build a small query than the database takes to answer it.
The few queries behind every command and page are therefore prepared; the rest need not be.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import QuerySet, Value
from django.db.models.query import get_related_populators

from exercises.queries.cursors import execute

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
_Shape = tuple[int | None, ...]  # each argument's length, or None if it is not a list
_LARGEST_INTEGER = 2**63 - 1


@dataclass(frozen=True)
class _Slot:
    """Stands for a value while the SQL is being built."""

    position: int


class _Statement:
    def __init__(self, queryset: QuerySet[Any, Any]) -> None:
        self._compiler: Any = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self._sql, self._parameters = self._compiler.as_sql()
        self._columns = [column for column, _sql, _alias in self._compiler.select]
        self._converters = self._compiler.get_converters(self._columns)
        self._model = queryset.model if queryset.query.default_cols else None
        if self._model:
            layout = self._compiler.klass_info
            self._names = [self._columns[at].target.attname for at in layout["select_fields"]]
            populators: Any = get_related_populators  # the stubs describe a later Django's
            self._related = populators(layout, self._compiler.select, DEFAULT_DB_ALIAS)

    def run(self, values: Sequence[Any]) -> list[Any]:
        parameters = [
            values[each.position] if isinstance(each, _Slot) else each for each in self._parameters
        ]
        rows = execute(self._sql, parameters)
        if self._converters:
            rows = self._compiler.apply_converters(rows, self._converters)
        if self._model:
            return [self._instance(self._model, row) for row in rows]
        if len(self._columns) == 1:
            return [row[0] for row in rows]
        return [tuple(row) for row in rows]

    def _instance(self, model: Any, row: Sequence[Any]) -> Any:
        instance = model.from_db(DEFAULT_DB_ALIAS, self._names, row[: len(self._names)])
        for related in self._related:
            related.populate(row, instance)
        for name, at in self._compiler.annotation_col_map.items():
            setattr(instance, name, row[at])
        return instance


def _for_database(value: Any) -> Any:
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    if isinstance(value, int) and abs(value) > _LARGEST_INTEGER:
        return None  # matches nothing, where SQLite would raise
    return value


def _padded(values: list[Any]) -> list[Any]:
    """Lists grow to a power of two, so that a few statements serve every length."""
    length = 1 << max(0, len(values) - 1).bit_length()
    return values + [None] * (length - len(values))


def _slots(shape: _Shape) -> list[Any]:
    slots: list[Any] = []
    position = 0
    for length in shape:
        if length is None:
            slots.append(Value(_Slot(position)))
            position += 1
        else:
            slots.append([Value(_Slot(position + at)) for at in range(length)])
            position += length
    return slots


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Decorates a function that makes a queryset, so that calling it gives the rows.

    Arguments are positional: numbers, texts, times, or lists of those for `__in`. The function
    gets stand-ins, so it may only pass them to lookups. None matches nothing. A single column
    comes flat.
    """
    build_from_slots: Callable[..., QuerySet[Any, Row]] = build

    @lru_cache(maxsize=32)
    def statement(shape: _Shape) -> _Statement:
        return _Statement(build_from_slots(*_slots(shape)))

    @wraps(build)
    def run(*arguments: Arguments.args, **_named: Arguments.kwargs) -> list[Row]:
        shape: list[int | None] = []
        values: list[Any] = []
        for argument in arguments:
            if isinstance(argument, list):
                padded = _padded(argument)
                shape.append(len(padded))
                values.extend(padded)
            else:
                shape.append(None)
                values.append(argument)
        return statement(tuple(shape)).run([_for_database(value) for value in values])

    return run


def first_of(rows: Sequence[Row]) -> Row | None:
    return rows[0] if rows else None
