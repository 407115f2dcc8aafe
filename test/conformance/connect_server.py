"""A pytest plugin with one real Spark Connect server on loopback, and the ways to run the command against it.

PYTEST_DONT_REWRITE, because the tests import this module before pytest loads it as a plugin.
"""

import contextlib
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import local_spark
import pyspark
import pytest
from conftest import COMMAND
from proxy import Proxy

TOKEN = "s3cret-t0ken"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.2)


class Server:
    def __init__(self, folder):
        self.port = free_port()
        self.address = f"sc://127.0.0.1:{self.port}/;token={TOKEN}"
        self.events = folder / "events"
        self.events.mkdir()
        settings = {
            **local_spark.SETTINGS,
            "spark.connect.grpc.binding.address": "127.0.0.1",
            "spark.connect.grpc.binding.port": self.port,
            "spark.connect.authenticate.token": TOKEN,
            # The server then ends the stream of a large result many times, as it does each gigabyte by default.
            "spark.connect.execute.reattachable.senderMaxStreamSize": "32m",
            # It abandons an operation that nobody reads after seconds, and not after seven minutes.
            "spark.connect.execute.reattachable.senderMaxStreamDuration": "1s",
            "spark.connect.execute.manager.detachedTimeout": "6s",
            "spark.connect.execute.manager.maintenanceInterval": "500ms",
            "spark.driver.maxResultSize": "0",
            "spark.eventLog.enabled": "true",
            "spark.eventLog.dir": self.events,
            "spark.eventLog.compress": "false",
            "spark.eventLog.rolling.enabled": "false",
        }
        submit = Path(pyspark.__file__).parent / "bin" / "spark-submit"
        service = "org.apache.spark.sql.connect.service.SparkConnectServer"
        flags = [word for name, value in settings.items() for word in ("--conf", f"{name}={value}")]
        command = [
            submit,
            "--class",
            service,
            "--master",
            "local[2]",
            "--driver-memory",
            "3g",
            *flags,
            "spark-internal",
        ]
        environment = {**os.environ, "SPARK_HOME": str(submit.parent.parent)}
        log = (folder / "server.log").open("w")
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=log, stderr=log, start_new_session=True
        )

    def is_listening(self):
        assert self.process.poll() is None, "the server did not start; see server.log"
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False

    def running_jobs(self):
        log = next(path for path in self.events.iterdir() if not path.name.startswith(".")).read_text()
        return log.count('"Event":"SparkListenerJobStart"') - log.count('"Event":"SparkListenerJobEnd"')

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    started = Server(tmp_path_factory.mktemp("server"))
    try:
        wait_for(started.is_listening)
        yield started
    finally:
        started.kill()


@pytest.fixture
def proxy(server):
    with contextlib.closing(Proxy(server.port)) as started:
        started.address = f"sc://127.0.0.1:{started.port}/;token={TOKEN}"
        yield started


def run(*args, **options):
    return subprocess.run([*COMMAND, *map(str, args)], capture_output=True, text=True, timeout=300, **options)


def output(*args, **options):
    result = run(*args, **options)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout.removesuffix("\n")


def start(*args, node_flags=()):
    return subprocess.Popen(
        [COMMAND[0], *node_flags, COMMAND[1], *args], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
