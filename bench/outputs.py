"""outputs.py JOB OUTPUT [ORIENT | peer]: fails unless the output holds the rows that Polars computes for the job."""

import json
import sys

import polars as pl
from jobs import JOBS
from polars.testing import assert_frame_equal

READERS = {
    "csv": pl.read_csv,
    "gz": pl.read_csv,
    "json": pl.read_json,
    "jsonl": pl.read_ndjson,
    "parquet": pl.read_parquet,
    "arrow": pl.read_ipc,
    "xlsx": pl.read_excel,
}


def read_json(path, orient, schema):
    with open(path, encoding="utf-8") as file:
        if orient == "records":
            return (pl.read_json if file.read(1) == "[" else pl.read_ndjson)(path, schema=schema)
        if orient == "split":
            return pl.DataFrame(json.load(file)["data"], schema, orient="row")
        if orient == "index":
            return pl.DataFrame(list(json.load(file).values()), schema)
        columns = json.load(file).items()
        return pl.DataFrame(
            {name: list(cells.values()) if orient == "dict" else cells for name, cells in columns}, schema
        )


def read_output(path, to, orient, schema):
    if to == "json":
        # Times are compared as values, since the writers spell them differently.
        times = [name for name, kind in schema.items() if kind == pl.Datetime]
        found = read_json(path, orient, {**schema, **dict.fromkeys(times, pl.String)})
        parsed = pl.col(times).str.replace(" ", "T").str.to_datetime("%Y-%m-%dT%H:%M:%S%.f", time_unit="us")
        return found.with_columns(parsed)
    if to == "csv":
        return pl.read_csv(path, schema=schema)
    with open(path, "rb") as file:
        is_stream = to == "arrow" and file.read(6) != b"ARROW1"
    return (pl.read_ipc_stream if is_stream else READERS[to])(path).cast(schema)


name, output, *kind = sys.argv[1:]
job = JOBS[name]
# A peer writes records, and ClickHouse keeps no order that it is not asked for.
is_peer = kind == ["peer"]
orient = kind[0] if kind and not is_peer else "records"
expected = READERS[job.peer_source.rsplit(".", 1)[1]](job.peer_source).sql(job.sql)
# Polars writes a decimal as a string, and the others write it as a number.
decimals = [name for name, kind in expected.schema.items() if kind == pl.Decimal]
expected = expected.cast({pl.Date: pl.String}).with_columns(pl.col(decimals).cast(pl.String).cast(pl.Float64))
schema = {**expected.schema, **dict.fromkeys(decimals if is_peer else [], pl.String)}
found = read_output(output, job.to, orient, schema).cast(dict(expected.schema))
if job.sorted_by:
    assert_frame_equal(found.select(job.sorted_by), expected.select(job.sorted_by))
if job.sorted_by is not None or is_peer:
    found, expected = found.sort(pl.all()), expected.sort(pl.all())
# A sum of doubles depends on the order in which they are added.
assert_frame_equal(found, expected, check_exact="sum(" not in job.sql, rel_tol=1e-9)
