import contextlib
import io
import json
import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from collecting import collected, parsed, records
from conftest import Refused, seeds
from expressions import TABLE, expression, random_table
from pyspark.errors import PySparkException
from spelling import dumps
from tables import SCALARS, any_type, table

REFUSED = "an error"
REWRITES = ["ConstantFolding", "InferFiltersFromConstraints", "SimplifyExtractValueOps", "UnwrapCastInBinaryComparison"]
UNOPTIMISED = {
    "spark.sql.optimizer.excludedRules": ",".join(f"org.apache.spark.sql.catalyst.optimizer.{r}" for r in REWRITES),
    "spark.sql.subexpressionElimination.enabled": "false",
}


@pytest.fixture(scope="module")
def typed(spark, tmp_path_factory):
    path = tmp_path_factory.mktemp("expressions") / "t.parquet"
    pq.write_table(TABLE, path)
    # Compiling a whole stage for each expression would take most of the time.
    spark.conf.set("spark.sql.codegen.wholeStage", "false")
    return path, spark.read.parquet(str(path))


@pytest.fixture(scope="module")
def tables(spark, typed, tmp_path_factory):
    """The fixed table, and some random ones with the same columns."""
    paths = [tmp_path_factory.mktemp("expressions") / "t.parquet" for _ in seeds(7)]
    for seed, path in zip(seeds(7), paths):
        pq.write_table(random_table(random.Random(seed)), path)
    return [typed, *((path, spark.read.parquet(str(path))) for path in paths)]


def outcome(compute):
    try:
        return compute()
    except (PySparkException, Refused):
        return REFUSED


def assert_spark_agrees(spark, ours, query, sql):
    """Spark's optimiser may drop or hasten an operand that fails, so the result without it also counts."""
    try:
        theirs = records(query())
    except PySparkException as error:
        if ours != REFUSED and '"VOID"' in str(error):
            pytest.skip("todict takes a condition that is always null, since a column of JSON can be one")
        theirs = REFUSED
    if ours == theirs:
        return
    for name, value in UNOPTIMISED.items():
        spark.conf.set(name, value)
    try:
        assert ours == outcome(lambda: records(query())), sql
    finally:
        for name in UNOPTIMISED:
            spark.conf.unset(name)


@pytest.mark.parametrize("seed", seeds(800))
def test_select_expr(todict, spark, tables, seed):
    path, frame = tables[seed % len(tables)]
    rng = random.Random(seed)
    sql = expression(rng, rng.choice("NNNSSBBTA"), rng.randint(1, 3))
    ours = outcome(lambda: todict(path, ["select", f"{sql} as v"], orient="records"))
    assert_spark_agrees(spark, ours, lambda: frame.selectExpr(f"{sql} as v"), sql)


@pytest.mark.parametrize("seed", seeds(200))
def test_filter(todict, spark, tables, seed):
    path, frame = tables[seed % len(tables)]
    sql = expression(random.Random(-1 - seed), "B", 2)
    ours = outcome(lambda: todict(path, ["where", sql], ["select", "i, s"], orient="records"))
    assert_spark_agrees(spark, ours, lambda: frame.filter(sql).select("i", "s"), sql)


@pytest.mark.parametrize(
    "sql",
    ["i + 1", "upper(s)", "st.n", "list[0]", "s || 'x'", "i != 2", "cast(i as string)", "i in (1, 2)", "-i", "round(x)"]
    + ["case when b then 1 else 2.5 end", "s like 'a%'", "i is not null", "i between 1 and 2", "substring(s, 2)"],
)
def test_default_names(todict, typed, sql):
    path, frame = typed
    assert list(json.loads(todict(path, ["select", sql]))) == frame.selectExpr(sql).columns


@pytest.mark.parametrize("seed", seeds(100))
def test_tables(todict, spark, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, [rng.choice(list(SCALARS)), *(any_type(rng) for _ in range(rng.randint(1, 3)))])
    spark.createDataFrame(source).coalesce(1).write.parquet(str(folder := tmp_path / "t"))
    frame = spark.read.parquet(str(folder))
    key, value = (f"`{name}`" for name in frame.columns[:2])
    rows = records(frame)
    assert parsed(todict(folder, orient="records")) == parsed(rows)

    pairs = frame.select(key, value)
    kinds = [field.dataType for field in pairs.schema]
    theirs = dumps({collected(k, kinds[0]): collected(v, kinds[1]) for k, v in pairs.rdd.collectAsMap().items()})
    assert list(parsed(todict(folder, ["select", key, value], orient="map")).items()) == list(parsed(theirs).items())

    counts = parsed(todict(folder, ["countBy", key], orient="records"))
    assert sorted(counts, key=str) == sorted(parsed(records(frame.groupBy(key).count())), key=str)

    ours = todict.file(folder, to="parquet").rename(tmp_path / "ours.parquet")
    assert parsed(records(spark.read.parquet(str(ours)))) == parsed(rows)

    (path := tmp_path / "t.json").write_text(rows, "utf-8")
    for schema in (frame.schema.json(), frame.schema.toDDL()):
        assert parsed(todict(path, options={"schema": schema}, orient="records")) == parsed(rows)


def test_spark_reads_the_index_as_a_column(todict, spark, typed):
    path, frame = typed
    ours = todict.file(path, ["select", "s, i"], ["setIndex", "i"], to="parquet")
    assert records(spark.read.parquet(str(ours))) == records(frame.select("i", "s"))


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("INT NOT NULL", [1, None, 2**31, 1.5, "x", True, [1]]),
        ("SMALLINT", [None, -32768, 32768]),
        ("STRING", ["x", 1, True, None]),
        ("DOUBLE", [1.5, "x", True]),
        ("ARRAY<TINYINT>", [[1, None], [], [300], 1]),
        ("STRUCT<x: INT NOT NULL>", [{"x": 1}, {"x": None}, {}, None, 1]),
        ("MAP<STRING, INT>", [{"x": 1}, {"x": None}, {"x": "y"}, 1]),
    ],
)
def test_create_data_frame(todict, spark, tmp_path, kind, values):
    schema = f"b {kind}, a STRING"
    for value in values:
        rows = [{"a": "x", "b": value}]
        (path := tmp_path / "t.json").write_text(json.dumps(rows))
        theirs = outcome(lambda: records(spark.createDataFrame(rows, schema)))
        assert outcome(lambda: todict(path, options={"schema": schema}, orient="records")) == theirs, value


@pytest.mark.parametrize("copies", [0, 1, 4])
def test_show(todict, spark, tmp_path, copies):
    source = TABLE.drop_columns("s").append_column("text", pa.array(["日本語", "a\tb\n", "x" * 21, "", None, "é"]))
    source = source.append_column("bytes", pa.array([b"\x00\xff", b""] * 3))
    pq.write_table(pa.concat_tables([source.slice(0, 0), *[source] * copies]), path := tmp_path / "t.parquet")
    with contextlib.redirect_stdout(io.StringIO()) as shown:
        spark.read.parquet(str(path)).show()
    assert todict(path, to="table") == shown.getvalue().rstrip("\n")
