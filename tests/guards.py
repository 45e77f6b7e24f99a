"""Writing past the database's own guards, as only its administrator could."""

from contextlib import contextmanager

from django.db import connection, transaction

_TRIGGERS = {
    "sqlite": "SELECT 'DROP TRIGGER ' || name, sql FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": """
        SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass), pg_get_triggerdef(oid)
        FROM pg_trigger WHERE NOT tgisinternal
    """,
}


@contextmanager
def unguarded():
    """Every trigger is gone for this block, and back after it."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_TRIGGERS[connection.vendor])
        triggers = cursor.fetchall()
        for drop, _ in triggers:
            cursor.execute(drop)
        yield
        for _, create in triggers:
            cursor.execute(create)
