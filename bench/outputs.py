"""outputs.py ORIENT OUTPUT INPUT [SQL]: fails unless the output holds the rows that Polars reads from the input."""

import json
import sys

import polars as pl
from polars.testing import assert_frame_equal

orient, output, source, *query = sys.argv[1:]
readers = {"csv": pl.read_csv, "json": pl.read_json, "jsonl": pl.read_ndjson, "parquet": pl.read_parquet}
expected = readers[source.rsplit(".", 1)[1]](source)
expected = expected.sql(query[0]) if query else expected
as_text = {name: pl.String if kind == pl.Datetime else kind for name, kind in expected.schema.items()}

with open(output, encoding="utf-8") as file:
    if orient == "records":
        found = (pl.read_json if file.read(1) == "[" else pl.read_ndjson)(output, schema=as_text)
    elif orient == "split":
        found = pl.DataFrame(json.load(file)["data"], as_text, orient="row")
    elif orient == "index":
        found = pl.DataFrame(list(json.load(file).values()), as_text)
    else:
        columns = json.load(file).items()
        found = pl.DataFrame(
            {name: list(cells.values()) if orient == "dict" else cells for name, cells in columns}, as_text
        )

times = [name for name, kind in expected.schema.items() if kind == pl.Datetime]
found = found.with_columns(pl.col(times).str.replace(" ", "T").str.to_datetime("%Y-%m-%dT%H:%M:%S%.f", time_unit="us"))
assert_frame_equal(found, expected, check_exact=True)
