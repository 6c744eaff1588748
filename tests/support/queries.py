from django.db import connection

_BOOKKEEPING = ("SAVEPOINT", "RELEASE")


def queries_of(act):
    """The SQL that it runs. Django's own record would turn off prepared statements."""
    seen = []

    def note(execute, sql, *rest):
        seen.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        act()
    return [sql for sql in seen if not sql.startswith(_BOOKKEEPING)]
