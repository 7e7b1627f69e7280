"""The lines that docs/terms.md gives for Python's drivers work as they are written there."""

import asyncio
import re

import asyncpg
import pytest
import sqlalchemy
from sqlalchemy.ext.asyncio import create_async_engine

from support.environment import CHECKOUT

TRIPLE = {"subject": "<x:s>", "predicate": "<x:p>", "object": '"été"@fr'}


def documented_line(driver):
    page = (CHECKOUT / "docs" / "terms.md").read_text()
    return re.search(rf"^\| {driver} \| `(.*?)`", page, re.M)[1]


@pytest.mark.filterwarnings("ignore:Did not recognize type")
def test_sqlalchemy(db):
    names = {"sqlalchemy": sqlalchemy}
    exec(documented_line("SQLAlchemy"), names)

    def write_and_read(connection):
        columns = [sqlalchemy.Column(name, names["Term"]) for name in TRIPLE]
        triples = sqlalchemy.Table(
            "triples", sqlalchemy.MetaData(), *columns, schema="onto", autoload_with=connection
        )
        connection.execute(triples.insert(), TRIPLE)
        query = sqlalchemy.select(triples.c.object).where(triples.c.subject == "<x:s>")
        return connection.execute(query).scalar_one()

    async def run():
        # Over asyncpg, unlike psycopg2, SQLAlchemy declares the types of its parameters.
        engine = create_async_engine(f"postgresql+asyncpg:///{db.info.dbname}")
        try:
            async with engine.begin() as connection:
                return await connection.run_sync(write_and_read)
        finally:
            await engine.dispose()

    assert asyncio.run(run()) == TRIPLE["object"]


def test_asyncpg(db):
    row = tuple(TRIPLE.values())

    async def run():
        connection = await asyncpg.connect(database=db.info.dbname)
        try:
            await eval(
                documented_line("asyncpg").removeprefix("await "), {"connection": connection}
            )
            await connection.copy_records_to_table(
                "triples", schema_name="onto", columns=list(TRIPLE), records=[row]
            )
            query = "SELECT (subject, predicate, object) FROM onto.triples WHERE object = $1"
            return await connection.fetchval(query, TRIPLE["object"])
        finally:
            await connection.close()

    assert asyncio.run(run()) == row
