"""Spark judges sorts and aggregates, and pandas judges drop_duplicates."""

import json
import math
import random
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from collecting import records
from conftest import Refused, seeds
from pyspark.errors import PySparkException
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_type
from spelling import columns, dumps
from tables import PLAIN, SCALARS

REFUSED = "an error"
EXTREMES = {
    pa.int32(): [-(2**31), 2**31 - 1],
    pa.int64(): [-(2**63), 2**63 - 1, 2**53, 2**53 + 1],
    pa.float32(): [0.0, -0.0, 0.1, 1.5, 3e38, math.nan, math.inf],
    pa.float64(): [0.0, -0.0, 5e-324, -1.7976931348623157e308, 0.1 + 0.2, math.nan, math.inf, -math.inf],
    pa.decimal128(38, 2): [Decimal("9" * 36 + ".99"), Decimal("-0.01"), Decimal("1.50"), Decimal("9" * 20)],
    pa.string(): ["", "\0", "a\0", "\uffff", "\U00010000", "Z"],
}
KINDS = list({**SCALARS, **EXTREMES})
NUMBERS = [
    kind for kind in KINDS if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
]
PICKS = ["count({})", "min({})", "max({})", "first({})", "last({})", "collect_list({})"]


def orderable(rng, leaves, depth=2):
    nesting = rng.randrange(6) if depth else None
    if nesting == 0:
        return pa.list_(orderable(rng, leaves, depth - 1))
    if nesting == 1:
        return pa.struct({name: orderable(rng, leaves, depth - 1) for name in "xy"})
    return rng.choice(leaves)


def value(rng, kind, finite):
    if rng.random() < 0.15:
        return None
    if pa.types.is_list(kind):
        return [value(rng, kind.value_type, finite) for _ in range(rng.randrange(3))]
    if pa.types.is_struct(kind):
        return {field.name: value(rng, field.type, finite) for field in kind}
    if kind in SCALARS and (kind not in EXTREMES or rng.random() < 0.7):
        return SCALARS[kind](rng)
    return rng.choice([x for x in EXTREMES[kind] if not (finite and isinstance(x, float) and not math.isfinite(x))])


def random_table(rng, kinds, finite=False):
    """The columns n, which numbers the rows, and a, b and so on. Values repeat, so that there are ties and groups."""
    count = rng.choice([0, 5, 60, 60, 60])
    table = {"n": pa.array(range(count), pa.int64())}
    for name, kind in zip("abcd", kinds):
        pool = [value(rng, kind, finite) for _ in range(rng.choice([4, 30]))]
        table[name] = pa.array(rng.choices(pool, k=count), kind)
    return pa.table(table)


def inputs(spark, folder, seed, make_kinds):
    """A table for todict and for Spark. Odd seeds give todict JSON Lines, where values stay text."""
    rng = random.Random(seed)
    as_text = seed % 2 == 1
    table = random_table(rng, make_kinds(rng, list(PLAIN) if as_text else KINDS), finite=as_text)
    pq.write_table(table, path := folder / "t.parquet", row_group_size=25)
    frame = spark.read.parquet(str(path)).coalesce(1)
    if not as_text or len(table) == 0:
        return rng, path, None, frame
    cells = columns(table)
    lines = "".join(dumps(dict(zip(cells, row))) + "\n" for row in zip(*cells.values()))
    (path := folder / "t.jsonl").write_text(lines, "utf-8")
    return rng, path, {"schema": frame.schema.toDDL()}, frame


def outcome(compute):
    """Spark writes the key -0.0 as 0.0, where todict keeps the first spelling."""
    try:
        return json.loads(compute(), parse_float=lambda digits: "0.0" if digits == "-0.0" else digits)
    except (PySparkException, Refused):
        return REFUSED


def grouped(spark, frame, keys, aggregates):
    """Spark's groups in first-seen order."""
    frame.createOrReplaceTempView("t")
    clauses = f"group by {', '.join(keys)} order by min(n)" if keys else ""
    return outcome(lambda: records(spark.sql(f"select {', '.join([*keys, *named(aggregates)])} from t {clauses}")))


def named(aggregates):
    return [f"{sql} as v{at}" for at, sql in enumerate(aggregates)]


def ours(todict, path, options, keys, aggregates):
    steps = [*([["groupBy", *keys]] if keys else []), ["agg", *named(aggregates)]]
    return outcome(lambda: todict(path, *steps, options=options, orient="records"))


@pytest.fixture(autouse=True)
def quick_plans(request):
    """Compiling code for each of these small queries would take most of the time."""
    if "spark" not in request.fixturenames:
        yield
        return
    conf = request.getfixturevalue("spark").conf
    before = {name: conf.get(name) for name in ("spark.sql.codegen.wholeStage", "spark.sql.adaptive.enabled")}
    for name in before:
        conf.set(name, "false")
    yield
    for name, setting in before.items():
        conf.set(name, setting)


@pytest.mark.parametrize("seed", seeds(14))
def test_sort(todict, spark, tmp_path, seed):
    rng, path, options, frame = inputs(
        spark, tmp_path, seed, lambda rng, leaves: [orderable(rng, leaves) for _ in "abc"]
    )
    keys = [
        name + rng.choice(["", " ASC", " DESC"]) + rng.choice(["", " NULLS FIRST", " NULLS LAST"])
        for name in rng.sample("abc", rng.randint(1, 3))
    ]
    frame.createOrReplaceTempView("t")
    theirs = outcome(lambda: records(spark.sql(f"select * from t order by {', '.join(keys)}, n")))
    assert theirs != REFUSED
    for limit in (100, 7):
        steps = [["sort", *keys], ["limit", limit]]
        assert outcome(lambda: todict(path, *steps, options=options, orient="records")) == theirs[:limit], keys


@pytest.mark.parametrize("seed", seeds(6))
def test_picks_and_counts(todict, spark, tmp_path, seed):
    rng, path, options, frame = inputs(
        spark, tmp_path, seed, lambda rng, leaves: [orderable(rng, leaves) for _ in "abc"]
    )
    keys = rng.sample("ab", rng.randrange(3))
    plain = ["count(*)", *(sql.format("c") for sql in PICKS)]
    assert ours(todict, path, options, keys, plain) == grouped(spark, frame, keys, plain) != REFUSED

    # Spark's sets have no order, so its first rows for each value are listed instead.
    firsts = frame.groupBy(*keys, "c").agg({"n": "min"})
    firsts = firsts.withColumnRenamed("min(n)", "n").coalesce(1).sortWithinPartitions("n")
    theirs = grouped(spark, firsts, keys, ["count(c)", "collect_list(c)"])
    assert ours(todict, path, options, keys, ["count(distinct c)", "collect_set(c)"]) == theirs != REFUSED


@pytest.mark.parametrize("seed", seeds(10))
def test_sums(todict, spark, tmp_path, seed):
    def kinds(rng, leaves):
        return [pa.bool_(), rng.choice([kind for kind in leaves if kind in NUMBERS])]

    rng, path, options, frame = inputs(spark, tmp_path, seed, kinds)
    keys = rng.choice([[], ["a"], ["n"]])
    for aggregate in ("sum(b)", "avg(b)"):
        assert ours(todict, path, options, keys, [aggregate]) == grouped(spark, frame, keys, [aggregate]), aggregate


def test_result_types(todict, spark, tmp_path):
    kinds = [*KINDS, pa.int8(), pa.decimal128(5, 2), pa.decimal128(38, 36), pa.duration("us")]
    table = pa.table({f"c{at}": pa.array([None], kind) for at, kind in enumerate(kinds)})
    pq.write_table(table, path := tmp_path / "t.parquet")
    frame = spark.createDataFrame([], from_arrow_schema(table.schema, prefer_timestamp_ntz=True))
    for sql in (f"{function}({name}) as v" for function in ("sum", "avg") for name in table.column_names):
        try:
            theirs = to_arrow_type(frame.selectExpr(sql).schema[0].dataType)
        except PySparkException:
            with pytest.raises(Refused):
                todict(path, ["agg", sql])
            continue
        assert pq.read_schema(todict.file(path, ["agg", sql], to="parquet")).field(0).type == theirs, sql


@pytest.mark.parametrize("texts", [["1", " 2.5 ", None, "1e2"], ["1", "one"]])
def test_text_is_added_as_doubles(todict, spark, tmp_path, texts):
    pq.write_table(pa.table({"a": pa.array(texts, pa.string())}), path := tmp_path / "t.parquet")
    aggregates = ["sum(a)", "avg(a)"]
    assert ours(todict, path, None, [], aggregates) == grouped(spark, spark.read.parquet(str(path)), [], aggregates)


def without_nul(column):
    return pc.replace_substring(column, "\0", "0") if column.type == pa.string() else column


@pytest.mark.parametrize("seed", seeds(45))
def test_drop_duplicates(todict, tmp_path, seed):
    rng = random.Random(seed)
    table = random_table(rng, rng.choices(list(SCALARS), k=3), finite=True)
    # pandas compares text only up to a NUL.
    table = pa.table({name: without_nul(table[name]) for name in table.column_names})
    pq.write_table(table, path := tmp_path / "t.parquet", row_group_size=25)
    subset = rng.sample("abc", rng.randint(1, 3))
    frame = pd.DataFrame(table.to_pydict(), dtype=object)
    theirs = frame.drop_duplicates(subset)["n"].tolist()
    assert json.loads(todict(path, ["distinctOn", *subset], ["select", "n"], orient="list")) == {"n": theirs}
    whole_rows = todict(path, ["select", *subset], ["distinct"], orient="records")
    assert whole_rows == todict(
        path, ["where", f"n in ({', '.join(map(str, [-1, *theirs]))})"], ["select", *subset], orient="records"
    )
