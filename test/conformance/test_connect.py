"""The command against a real Spark Connect server, which these tests start on loopback."""

import json
import os
import random
import signal
import time

import pyarrow.parquet as pq
import pytest
from collecting import parsed, records
from conftest import seeds
from connect_server import TOKEN, Server, output, run, start, wait_for
from expressions import TABLE, expression
from pyspark.sql.connect.session import SparkSession

pytest_plugins = ["connect_server"]

ENDLESS = "select id, repeat('x', 100) s from range(0, 1000000000, 1, 10000)"
SLOW = "select sum(hash(id)) from range(1000000000000000)"
REPORT_PEAK = """data:text/javascript,import { readFileSync } from 'node:fs';
    process.on('exit', () => console.error(/VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status'))[1]))"""


@pytest.fixture(scope="module")
def client(server):
    session = SparkSession(f"sc://localhost:{server.port}/;token={TOKEN}")
    yield session
    session.stop()


@pytest.fixture(scope="module")
def table_file(tmp_path_factory):
    pq.write_table(TABLE, path := tmp_path_factory.mktemp("table") / "t.parquet")
    return path


def test_every_type(server, client):
    values = """true, 1Y, 2S, 3, 9007199254740993L, 0.3F, 1e22, -1.50BD, 99999999999999999999999999999.999999999BD,
        'é😀', cast('a' as char(3)), cast('b' as varchar(3)), X'ff00', date '0001-01-01',
        timestamp '9999-12-31 23:59:59.999999', timestamp_ntz '1969-12-31 23:59:59.25', time '01:02:03.5',
        interval '-1 02:03:04.5' day to second, null, array(1, null), map(1, array('x')),
        named_struct('a', named_struct('b', 1.5)), parse_json('{"a":[1,"x"]}')"""
    query = f"select * from values ({values}), ({', '.join(['null'] * 23)})"
    assert parsed(output(server.address, "--sql", query, "-o", "records")) == parsed(records(client.sql(query)))
    # PySpark cannot collect intervals that have months.
    months = "select interval '1-2' year to month a, make_interval(0, 1, 0, 2, 0, 0, 3.5) b"
    assert output(server.address, "--sql", months, "--first") == '{"a":"P1Y2M","b":"P1M2DT3.5S"}'


def test_an_empty_result(server):
    assert output(server.address, "--sql", "select 1 a, 'x' b where false", "-o", "list") == '{"a":[],"b":[]}'


def test_a_statement_runs_once_and_its_table_can_be_read(server):
    output(server.address, "--sql", "create table orders (n int) using parquet")
    output(server.address, "--sql", "insert into orders values (1)", "--limit", "5")
    assert output(server.address, "--table", "default.orders", "-o", "list") == '{"n":[1]}'


def test_a_large_result_takes_flat_memory(server):
    def peak_mib(rows):
        query = f"select id, repeat('x', 200) s from range(0, {rows}, 1, 20)"
        process = start(server.address, "--sql", query, "--to", "jsonl", node_flags=["--import", REPORT_PEAK])
        # A reader that is slow at first must not make the result pile up here.
        time.sleep(3)
        assert sum(1 for _ in process.stdout) == rows
        assert process.wait() == 0
        return int(process.stderr.read()) / 1024

    small, large = peak_mib(1_000_000), peak_mib(4_000_000)
    print(f"peak MiB: {small:.0f} for 200 MB, {large:.0f} for 800 MB")
    assert large < small + 100


def test_a_count_over_100_million_rows(server):
    flags = ["--where", "id % 10 != 3", "--count-by", "k", "-o", "map"]
    counts = output(server.address, "--sql", "select id, 2 - id % 3 k from range(100000000)", *flags)
    assert counts == '{"2":30000000,"1":30000000,"0":30000000}'


def test_steps_run_on_the_cluster(server):
    flags = ["--where", "id > 999999990", "--limit", "1", "--drop", "s", "-o", "values"]
    # This would take minutes if its rows had to come here first.
    assert output(server.address, "--sql", "select id, 1 s from range(1000000000)", *flags) == "[[999999991]]"
    never_computed = "select id, raise_error('not pushed down') bad from range(2)"
    assert output(server.address, "--sql", never_computed, "--select", "id + 1 as n", "-o", "values") == "[[1],[2]]"


@pytest.mark.parametrize("seed", seeds(40))
def test_pushed_down_steps_equal_local_ones(server, table_file, seed):
    rng = random.Random(seed)
    flags = ["-o", "records", "--quiet", "--where", expression(rng, "B", 1)]
    flags += rng.choice([[], ["--replace", "i:0=42"], ["--replace", "Ana=b"], ["--reset-index"]])
    flags += rng.choice(
        [["--count-by", "b"], ["--count-by", "i,s"], ["--select", f"s, {expression(rng, 'N', 1)} as v"]]
    )
    flags += rng.choice([[], ["--limit", "2"]])
    local = run(table_file, *flags)
    remote = run(server.address, "--sql", f"select * from parquet.`{table_file}`", *flags)
    assert (remote.returncode, local.returncode or remote.stdout) == (
        local.returncode,
        local.returncode or local.stdout,
    ), flags


def test_words_never_become_sql(server):
    query = "select concat('$', '{env:HOME}\\') --') as `a``b`, named_struct('x y', 1) as s"
    flags = ["--where", '`a``b` = "${env:HOME}\') --" and s.`x y` = 1', "--select", "s.`x y` as `; drop`"]
    assert output(server.address, "--sql", query, *flags, "--first") == '{"; drop":1}'


def test_an_error_is_its_message(server):
    for query, words in (("select nothing", "UNRESOLVED_COLUMN"), ("select 1 / id from range(9)", "DIVIDE_BY_ZERO")):
        result = run(server.address, "--sql", query)
        assert (result.returncode, result.stdout) == (1, "")
        assert words in result.stderr and result.stderr.count("\n") == 1 and "org.apache" not in result.stderr


def test_a_long_error_is_whole(server):
    result = run(server.address, "--sql", "select raise_error(concat('one;\\n', repeat('x', 5000), ' end')) e")
    assert result.returncode == 1 and f"one; {'x' * 5000} end" in result.stderr


def test_a_binary_header(server):
    assert output(f"{server.address};trace-bin=%00%ff", "--sql", "select 1 a", "--first") == '{"a":1}'


def test_the_token(server):
    bare = f"sc://127.0.0.1:{server.port}"
    flags = ["--sql", "select current_user() u", "--first"]
    environment = {**os.environ, "SPARK_CONNECT_AUTHENTICATE_TOKEN": TOKEN}
    assert "u" in json.loads(output(f"{bare}/;user_id=ana", *flags, env=environment))
    for address in (bare, f"{bare}/;token=wr0ng", f"{bare}/;token=wr0ng;use_ssl=true"):
        result = run(address, *flags)
        assert result.returncode == 1 and "wr0ng" not in result.stderr


def test_ctrl_c_releases_the_work(server):
    process = start(server.address, "--sql", SLOW)
    wait_for(lambda: server.running_jobs() > 0)
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=10), process.returncode) == ((b"", b""), -signal.SIGINT)
    wait_for(lambda: server.running_jobs() == 0, 20)


def test_a_closed_pipe_releases_the_work(server):
    process = start(server.address, "--sql", ENDLESS, "--to", "jsonl")
    process.stdout.readline()
    assert server.running_jobs() > 0
    process.stdout.close()
    assert (process.wait(timeout=20), process.stderr.read()) == (0, b"")
    wait_for(lambda: server.running_jobs() == 0, 20)


def test_a_server_killed_mid_stream(tmp_path):
    doomed = Server(tmp_path)
    try:
        wait_for(doomed.is_listening)
        process = start(doomed.address, "--sql", "select id from range(0, 1000000000, 1, 10000)", "-o", "values")
        assert process.stdout.read(4) == b"[[0]"
    finally:
        doomed.kill()
    rest, message = process.communicate(timeout=60)
    assert process.returncode == 1 and b"incomplete" in message and not rest.endswith(b"]]\n")
