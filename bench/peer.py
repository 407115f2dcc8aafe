"""peer.py PEER INPUT OUTPUT FORMAT SQL: runs the query and writes its rows, as fast as that peer can."""

import sys

peer, source, target, to, sql = sys.argv[1:]
form = source.removesuffix(".gz").rsplit(".", 1)[1]

if peer == "duckdb":
    import duckdb

    duckdb.sql(f"copy (with self as (from '{source}') {sql}) to '{target}' (format {to})")
elif peer == "clickhouse":
    import chdb

    formats = {"json": "JSONEachRow", "csv": "CSVWithNames", "arrow": "Arrow", "parquet": "Parquet"}
    table = f"file('{source}'{', CSVWithNames' if form == 'csv' else ''})"
    chdb.query(
        f"""insert into function file('{target}', {formats[to]}) {sql.replace("from self", f"from {table}")}
        settings output_format_json_quote_64bit_integers = 0, engine_file_truncate_on_insert = 1"""
    )
elif peer == "pandas":
    import json

    import pandas

    with open(target, "w") as out:
        out.write(json.dumps(pandas.read_csv(source, dtype_backend="numpy_nullable").to_dict("records")))
else:
    import polars as pl

    scan = {
        "csv": pl.scan_csv,
        "jsonl": pl.scan_ndjson,
        "parquet": pl.scan_parquet,
        "arrow": pl.scan_ipc,
        "json": lambda path: pl.read_json(path).lazy(),
        "xlsx": lambda path: pl.read_excel(path).lazy(),
    }
    frame = scan[form](source).sql(sql)
    method = {"json": "ndjson", "arrow": "ipc"}.get(to, to)
    options = {"compression": "snappy"} if to == "parquet" else {}
    if peer == "polars-streaming":
        getattr(frame, f"sink_{method}")(target, **options)
    else:
        getattr(frame.collect(engine="in-memory"), f"write_{method}")(target, **options)
