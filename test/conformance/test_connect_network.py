"""The command against a real Spark Connect server, over a network that fails."""

import json
import re
import time
import uuid

import pytest
from connect_server import TOKEN, output, run, start
from pyspark.sql.connect import proto
from pyspark.sql.connect.session import SparkSession

pytest_plugins = ["connect_server"]

ROWS = 100_000
# The rows take 20 MB, which is more than the buffers between the server and the command hold.
QUERY = ["--sql", f"select id, repeat('x', 200) s from range(0, {ROWS}, 1, 10)", "--to", "jsonl"]


def ids(lines):
    return [json.loads(line)["id"] for line in lines.splitlines()]


def fail_at(proxy, fault, *offsets):
    remaining = list(offsets)
    proxy.on_response = lambda _: remaining and proxy.received > remaining[0] and remaining.pop(0) and fault


def test_dropped_connections_lose_no_row_and_repeat_none(proxy):
    fail_at(proxy, "drop", 2e6, 3e6, 15e6)
    assert ids(output(proxy.address, *QUERY)) == list(range(ROWS))
    assert proxy.connections >= 4


def test_keepalive_finds_a_silent_connection(proxy):
    fail_at(proxy, "silence", 2e6)
    # With the default keepalive, the server would abandon the result first.
    address = f"{proxy.address};grpc_keepalive_time_ms=1000;grpc_keepalive_timeout_ms=1000"
    assert ids(output(address, *QUERY)) == list(range(ROWS))
    assert proxy.connections >= 2


@pytest.mark.parametrize(("lost", "times_sent"), [("request", 2), ("response", 1)])
def test_a_statement_runs_once(server, proxy, lost, times_sent):
    output(server.address, "--sql", f"create table lost_{lost} (n int) using parquet")
    statement = f"insert into lost_{lost} values (1)"

    def drop_once(data):
        # The server also sends a few bytes that only acknowledge the request.
        is_due = statement.encode() in proxy.sent and proxy.connections == 1 and len(data) > 100
        return "drop" if is_due else None

    setattr(proxy, f"on_{lost}", drop_once)
    output(proxy.address, "--sql", statement)
    assert (proxy.connections > 1, proxy.sent.count(statement.encode())) == (True, times_sent)
    assert output(server.address, "--table", f"lost_{lost}", "-o", "list") == '{"n":[1]}'


def test_a_paused_reader_keeps_its_result(server):
    rows = 1_000_000
    process = start(server.address, "--sql", f"select id, repeat('x', 200) s from range(0, {rows}, 1, 100)", *QUERY[2:])
    first = process.stdout.readline()
    # This is longer than the server takes to end the stream and then to abandon the operation.
    time.sleep(10)
    assert [int(line[6 : line.index(b",")]) for line in (first, *process.stdout)] == list(range(rows))
    assert (process.wait(), process.stderr.read()) == (0, b"")


def test_a_batch_larger_than_the_server_keeps_survives_in_chunks(proxy):
    fail_at(proxy, "drop", 15e6)
    query = "select repeat(cast(id as string), 20000000) s from range(0, 2, 1, 2)"
    assert json.loads(output(proxy.address, "--sql", query, "-o", "list")) == {"s": [n * 20_000_000 for n in "01"]}
    assert proxy.connections >= 2


def test_the_session_is_released_after_a_failure(server, proxy):
    assert run(proxy.address, "--sql", "select nothing").returncode == 1
    session_id = re.search(rb"[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}", proxy.sent)[0].decode()
    again = run(f"{server.address};session_id={session_id}", "--sql", "select 1")
    assert again.returncode == 1 and "SESSION_CLOSED" in again.stderr


def test_a_session_that_was_replaced_is_noticed(server, proxy):
    session = f";user_id=ana;session_id={uuid.uuid4()}"
    owner = SparkSession(f"sc://localhost:{server.port}/;token={TOKEN}{session}")

    def replace_session(data):
        if b"select 1" not in data or proxy.connections > 1:
            return None
        request = proto.ReleaseSessionRequest(session_id=owner.session_id, allow_reconnect=True)
        request.user_context.user_id = "ana"
        owner.client._stub.ReleaseSession(request, metadata=owner.client._builder.metadata())
        owner.conf.get("spark.sql.ansi.enabled")
        return "drop"

    proxy.on_request = replace_session
    result = run(proxy.address + session, "--sql", "select 1")
    owner.stop()
    assert result.returncode == 1 and "SESSION_CHANGED" in result.stderr
