"""peer.py PEER INPUT OUTPUT [SQL]: writes the input's rows as JSON Lines, or an array, as fast as that peer can."""

import sys

peer, source, target, *query = sys.argv[1:]
form = source.rsplit(".", 1)[1]

if peer == "duckdb":
    import duckdb

    select = query[0] if query else "select * from self"
    duckdb.sql(f"copy (with self as (from '{source}') {select}) to '{target}' (format json)")
elif peer == "pandas":
    import json

    import pandas

    with open(target, "w") as out:
        frame = pandas.read_csv(source, dtype_backend="numpy_nullable")
        out.write(json.dumps(frame.to_dict("records")))
else:
    import polars

    if form == "json":
        frame = polars.read_json(source).lazy()
    else:
        frame = {"csv": polars.scan_csv, "jsonl": polars.scan_ndjson, "parquet": polars.scan_parquet}[form](source)
    frame = frame.sql(query[0]) if query else frame
    if peer == "polars-streaming":
        frame.sink_ndjson(target)
    else:
        frame.collect(engine="in-memory").write_ndjson(target)
