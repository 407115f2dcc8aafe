"""Steps on a real Spark Connect server give what they give on a local file, and only their result is received."""

import datetime as dt
import json
import random
import shlex
import uuid
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from connect_server import TOKEN, output, run
from pyspark.sql.connect.session import SparkSession

pytest_plugins = ["connect_server"]

ROWS = 20_000
NAN = float("nan")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One table in two files, so that Spark reads it in two partitions. Sums of its floats are exact in any order."""
    rng = random.Random(0)

    def column(values, arrow_type=None):
        return pa.array(rng.choices([*values, None], k=ROWS), arrow_type)

    table = pa.table(
        {
            "id": range(ROWS),
            "k": column(range(5), pa.int32()),
            "s": column(["a", "A", "", "é", "\uff5e", "😀"]),
            "x": column([-0.0, 0.0, 0.5, 2.25]),
            "odd": column([-0.0, 0.0, NAN, -1.0]),
            "d": column([Decimal("0.01"), Decimal("-7.50"), Decimal("123.45")], pa.decimal128(7, 2)),
            "day": column([dt.date(2030, 5, 6), dt.date(1969, 12, 31)]),
            "tags": column([[], ["b", None, "a"], ["c"]]),
            "st": column([{"n": 1, "z": -0.0}, {"n": 1, "z": 0.0}, {"n": None, "z": 1.5}]),
            "m": column([{}, {"a": 1}], pa.map_(pa.string(), pa.int32())),
        }
    )
    path = tmp_path_factory.mktemp("steps")
    # Spark reads the larger file first.
    pq.write_table(table[: ROWS * 3 // 5], path / "0.parquet")
    pq.write_table(table[ROWS * 3 // 5 :], path / "1.parquet")
    return path


def assert_same_output(address, folder, flags):
    words = ["-o", "split", *shlex.split(flags)]
    assert output(address, "--sql", f"select * from parquet.`{folder}`", *words) == output(folder, *words)


@pytest.mark.parametrize(
    "flags",
    [
        "--group-by s,odd --agg 'count(*), count(m), first(id), last(m), first(tags), min(x), max(-x), max(day)'",
        "--group-by 'k % 2 as parity, st' --agg 'sum(d), avg(d), sum(x), avg(k), max(s), max(id) - min(id) as span'",
        "--agg 'count(distinct odd), count(distinct st), sum(k), collect_set(x), collect_set(tags)'",
        "--where 'id % 999 = 0' --group-by k --agg 'collect_list(s), collect_set(s), collect_list(struct(id, x))'",
        "--where 'id < 0' --agg 'count(*), sum(k), first(s), collect_list(s)'",
        "--explode tags --count-by tags,k --sort 'count desc' --offset 2 --index tags",
        "--explode 'array(k, 7) as n' --where 'n < 7 and n > 0 and 12 / k > 3' --explode tags --limit 30",
        "--sort 'odd desc, s nulls last, st' --select id --limit 40",
        "--sort 'x, tags desc' --offset 15000 --limit 20 --replace id:1=2",
        "--select x,st,tags --distinct",
        "--sort 'day desc, id % 100' --distinct-on odd,s --select id,m --index id --keep-index",
        "--select 's, k' --sort 'd desc' --distinct",
        "--select 'st.*, id' --distinct-on z",
        "--offset 19990",
    ],
)
def test_steps_run_on_the_cluster(proxy, folder, flags):
    assert_same_output(proxy.address, folder, flags)
    # Schemas and metrics take some of this, but even the column `id` alone would take 160 kB.
    assert proxy.received < 60_000


@pytest.mark.parametrize(
    "flags",
    [
        "--group-by m --agg 'min(st)'",
        "--replace 0=9 --sort 'k desc' --distinct-on k --offset 1",
        "--reset-index --count-by 'index % 3 as r'",
        "--group-by k --agg 'parse_json(cast(max(id) as string)) as j' --sort 'k desc'",
    ],
)
def test_steps_that_stay_here(server, folder, flags):
    assert_same_output(server.address, folder, flags)


def test_a_sum_over_a_billion_rows(proxy):
    total = output(proxy.address, "--sql", "select id from range(1000000000)", "--agg", "sum(id) as n", "--first")
    assert json.loads(total) == {"n": 10**9 * (10**9 - 1) // 2}
    assert proxy.received < 20_000


def test_a_large_offset(proxy):
    flags = ["--select", "id + 1 as n", "--offset", "999997", "--limit", "2", "-o", "list"]
    assert output(proxy.address, "--sql", "select id from range(0, 1000000, 1, 7)", *flags) == '{"n":[999998,999999]}'
    assert proxy.received < 20_000


def test_the_order_of_a_query_is_the_order_of_its_rows(server):
    flags = ["--group-by", "id % 2 as k", "--agg", "collect_list(id) as ids", "-o", "map"]
    query = "select id from range(0, 6, 1, 3) order by id desc"
    assert output(server.address, "--sql", query, *flags) == '{"1":[5,3,1],"0":[4,2,0]}'


def test_a_collation_changes_nothing(server):
    query = "select s collate utf8_lcase as s from values ('b'), ('a'), ('B') t(s)"
    assert (
        output(server.address, "--sql", query, "--count-by", "s", "--sort", "s", "-o", "map") == '{"B":1,"a":1,"b":1}'
    )


def test_the_average_of_decimals_is_exact(server):
    # The average is exactly 1234567.8900625, a tie that a double cannot hold.
    query = "select cast(if(id = 0, 1234567.90, 1234567.89) as decimal(9, 2)) d from range(160)"
    assert output(server.address, "--sql", query, "--agg", "avg(d) as a", "--first") == '{"a":1234567.890063}'


@pytest.mark.parametrize("is_ansi", ["true", "false"])
def test_an_overflow_is_an_error(server, is_ansi):
    session = f";user_id=ana;session_id={uuid.uuid4()}"
    owner = SparkSession(f"sc://localhost:{server.port}/;token={TOKEN}{session}")
    owner.conf.set("spark.sql.ansi.enabled", is_ansi)
    result = run(server.address + session, "--sql", "select 9223372036854775807 n from range(2)", "--agg", "sum(n)")
    owner.stop()
    assert (result.returncode, result.stdout) == (1, "") and "overflow" in result.stderr
