"""Spark, pandas and pyarrow read what todict writes."""

import json
import random

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from collecting import parsed, records
from conftest import HERE, seeds
from spelling import columns
from tables import any_type, table

WRITERS = HERE.parent.parent / "fixtures" / "writers"


@pytest.fixture
def convert(todict):
    return lambda source, target: todict.file(source, to=target.suffix[1:]).rename(target)


def read_stream(path):
    return pa.ipc.open_stream(path).read_pandas()


def spark_rows(spark, path):
    return parsed(records(spark.read.parquet(str(path))))


@pytest.mark.parametrize("seed", seeds(8))
def test_spark_reads_a_copy_as_it_reads_the_original(convert, spark, tmp_path, seed):
    rng = random.Random(seed)
    pq.write_table(table(rng, [any_type(rng) for _ in range(8)]), source := tmp_path / "theirs.parquet")
    assert spark_rows(spark, convert(source, tmp_path / "ours.parquet")) == spark_rows(spark, source)


@pytest.mark.parametrize("name", ["corrected-int96", "legacy-int96", "legacy-timestamp-micros"])
def test_spark_reads_its_old_dates_back(convert, spark, tmp_path, name):
    source = WRITERS / f"spark-{name}.parquet"
    theirs, ours = (
        spark.read.parquet(str(path)).selectExpr("string(d)", "string(t)").collect()
        for path in (source, convert(source, tmp_path / "ours.parquet"))
    )
    assert ours == theirs


def test_spark_reads_its_intervals_back(convert, spark, tmp_path):
    theirs = spark.sql("""select interval '1 02:03:04.5' day to second i, array(interval '-1' second) l, 1Y y, 2S s,
        map('k', 1.5) m, 0.5F f, date '1000-01-01' d, timestamp '2031-01-02' t, timestamp_ntz '2031-01-02' w,
        x'ff' b""")
    theirs.write.parquet(str(source := tmp_path / "theirs"))
    assert spark.read.parquet(str(convert(source, tmp_path / "ours.parquet"))).collect() == theirs.collect()


def test_spark_reads_what_came_from_text(convert, spark, tmp_path):
    rows = [
        {"n": 2**63 - 1, "big": 10**30, "x": 0.1, "b": True, "s": 'é"\n', "l": [{"k": -1}], "none": None},
        {"n": None, "big": -1, "x": 1e300, "b": None, "s": "", "l": [], "none": None},
    ]
    (source := tmp_path / "t.json").write_text(json.dumps(rows))
    ours = spark.read.parquet(str(convert(source, tmp_path / "ours.parquet")))
    assert [row.asDict(recursive=True) for row in ours.collect()] == rows


def test_spark_reads_columns_that_outgrow_their_dictionaries(convert, spark, tmp_path):
    count = 150_000
    (source := tmp_path / "t.csv").write_text("n,s\n" + "".join(f"{n},v{n}\n" for n in range(count)))
    ours = spark.read.parquet(str(convert(source, tmp_path / "ours.parquet")))
    assert tuple(ours.where("s = 'v' || n").selectExpr("count(*)", "sum(n)").first()) == (count, sum(range(count)))


@pytest.mark.parametrize("kind", ["integers", "named", "levels", "times", "instants"])
@pytest.mark.parametrize(("extension", "read"), [("parquet", pd.read_parquet), ("arrow", read_stream)])
def test_pandas_gets_its_column_labels_back(convert, tmp_path, kind, extension, read):
    source = WRITERS / f"pandas-labels-{kind}.parquet"
    pd.testing.assert_frame_equal(read(convert(source, tmp_path / f"ours.{extension}")), pd.read_parquet(source))


def test_pyarrow_gets_its_time_zones_back(convert, tmp_path):
    instant = pa.timestamp("us", "America/New_York")
    theirs = pa.table({"t": pa.array([1], instant), "s": pa.array([{"t": 2}], pa.struct({"t": instant}))})
    pq.write_table(theirs, source := tmp_path / "theirs.parquet")
    ours = pq.read_table(convert(source, tmp_path / "ours.parquet"))
    assert (ours.schema.types, columns(ours)) == (theirs.schema.types, columns(theirs))
