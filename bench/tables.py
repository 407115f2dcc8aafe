"""Makes, in the current folder, every table but mixed.csv, from which most of them come."""

import gzip
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

GROUP_ROWS = 122_880


def write_parquet(frame, name, **options):
    table = frame.to_arrow(compat_level=pl.CompatLevel.oldest())
    pq.write_table(table, name, **{"row_group_size": GROUP_ROWS, "store_schema": False, **options})


def repeat_rows(source, target, times, header_lines):
    with open(source, "rb") as lines, open(target, "wb") as out:
        out.writelines(next(lines) for _ in range(header_lines))
        rows = lines.read()
        out.writelines(rows for _ in range(times))


def write_forms(mixed):
    """The main table as other programs and people write it."""
    text = Path("mixed.csv").read_text("utf-8")
    Path("mixed.csv.gz").write_bytes(gzip.compress(text.encode(), 6))
    Path("utf16.csv").write_text(text, "utf-16")
    Path("western.csv").write_text(text, "cp1252")
    mixed.write_csv("semicolons.csv", separator=";", decimal_comma=True)
    # The cells are separated by a byte that the table lacks, so that commas inside them get no space.
    cells = mixed.with_columns(pl.col("note").str.replace_all('"', '""').str.replace(r'(?s)^(.*[,"\n].*)$', '"$1"'))
    spaced = cells.write_csv(separator="\x01", quote_style="never").replace("\x01", ", ")
    Path("spaced.csv").write_text(spaced, "utf-8")
    with open("comments.csv", "w", encoding="utf-8") as out:
        for at, rows in enumerate(mixed.iter_slices(1000)):
            out.write(f"# Batch {at}\n{rows.write_csv(include_header=at == 0)}")


def make():
    random = np.random.default_rng(1)
    mixed = pl.read_csv("mixed.csv")
    mixed.write_ndjson("mixed.jsonl")
    mixed.write_json("mixed.json")
    mixed.head(100).write_csv("small.csv")
    write_parquet(mixed.head(100), "small.parquet")
    write_parquet(mixed, "mixed.parquet")
    write_parquet(mixed, "zstd.parquet", compression="zstd")
    deltas = {"id": "DELTA_BINARY_PACKED", "age": "DELTA_BINARY_PACKED"}
    deltas |= {name: "DELTA_BYTE_ARRAY" for name, kind in mixed.schema.items() if kind == pl.String}
    write_parquet(mixed, "delta.parquet", use_dictionary=False, column_encoding=deltas)
    Path("parts").mkdir(exist_ok=True)
    for at, part in enumerate(mixed.iter_slices(len(mixed) // 200)):
        write_parquet(part, f"parts/part-{at:03}.parquet")
    table = mixed.to_arrow(compat_level=pl.CompatLevel.oldest()).combine_chunks()
    with pa.ipc.new_file("mixed.arrow", table.schema) as writer:
        writer.write_table(table, max_chunksize=65_536)
    mixed.head(200_000).write_excel("mixed.xlsx")
    write_forms(mixed)
    write_parquet(pl.concat([mixed] * 10), "large.parquet")
    repeat_rows("mixed.csv", "large.csv", 10, header_lines=1)
    Path("surprise.csv").write_bytes(Path("mixed.csv").read_bytes() + b"Total,,,,,,,,,\n")
    repeat_rows("mixed.jsonl", "large.jsonl", 5, header_lines=0)

    wide = {
        f"c{n}": random.integers(0, 10**6, 75_000) / 100 if n % 2 else random.integers(0, 10**6, 75_000)
        for n in range(200)
    }
    pl.DataFrame(wide).write_csv("wide.csv")

    words = np.array(
        ["Grüße,", "日本語の", "текст", '"quoted"', "naïve", "😀", "two\nlines", "ελληνικά", "plain", "words"]
    )
    texts = [" ".join(row) for row in words[random.integers(0, len(words), (100_000, 100))]]
    pl.DataFrame({"id": range(len(texts)), "text": texts}).write_csv("text.csv")

    place = pl.struct("department", pay=pl.struct("salary", "score"))
    nested = mixed.select("id", "name", place=place, tags=pl.col("note").str.split(" "))
    nested.write_ndjson("nested.jsonl")
    write_parquet(nested, "nested.parquet")

    doubles = {f"x{n}": random.normal(size=len(mixed)) * 10**n for n in range(5)}
    times = {f"t{n}": random.integers(0, 2 * 10**15, len(mixed)).astype("datetime64[us]") for n in range(3)}
    write_parquet(pl.DataFrame(doubles | times), "doubles.parquet")


# The tables are made again when this file has changed.
recipe, made_by = Path(__file__).read_text(), Path("made-by")
if not made_by.exists() or made_by.read_text() != recipe:
    make()
    made_by.write_text(recipe)
