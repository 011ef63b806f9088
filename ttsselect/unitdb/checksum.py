"""A digest of all that a voice holds. SQLite itself would not notice a changed sample."""

import hashlib
from collections.abc import Callable, Iterable, Sequence

from sqlalchemy import select
from sqlalchemy.dialects import sqlite

from ttsselect.unitdb import schema
from ttsselect.unitdb.layout import CHECKSUM_FACT


def content_digest(execute: Callable[[str], Iterable[Sequence[object]]]) -> str:
    digest = hashlib.sha256()
    for _, table in sorted(schema.TABLES.tables.items()):
        in_order = select(table).order_by(*table.primary_key)
        for row in execute(str(in_order.compile(dialect=sqlite.dialect()))):
            if table is not schema.facts or row[0] != CHECKSUM_FACT:
                for value in row:
                    data = value if isinstance(value, bytes) else f"{value}".encode()
                    digest.update(len(data).to_bytes(8, "little"))
                    digest.update(data)
    return digest.hexdigest()
