import json
import os
import subprocess
from pathlib import Path

import local_spark
import pytest

HERE = Path(__file__).parent
NODE = os.environ.get("NODE", "node")
COMMAND = [NODE, str(HERE.parent.parent / "bin" / "todict.js")]
# SEED makes other tables and expressions, and SCALE more or fewer of them.
SEED = int(os.environ.get("SEED", "0"))
SCALE = float(os.environ.get("SCALE", "1"))


def seeds(count):
    return range(SEED, SEED + round(count * SCALE))


class Refused(Exception):
    """todict gave an error about the data."""


class Todict:
    """The pipeline, through the library, in one long-lived process."""

    def __init__(self, folder):
        self.result = folder / "result"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([NODE, HERE / "serve.js"], text=True, **pipes)

    def file(self, source, *steps, options=None, **output):
        job = {"input": str(source), "options": options, "steps": steps, "output": output, "path": str(self.result)}
        print(json.dumps(job), file=self.process.stdin, flush=True)
        error = json.loads(self.process.stdout.readline()).get("error")
        if error:
            raise (Refused if error["isAboutData"] else RuntimeError)(error["message"])
        return self.result

    def __call__(self, *args, **options):
        return self.file(*args, **options).read_text("utf-8").removesuffix("\n")


@pytest.fixture(scope="session")
def todict(tmp_path_factory):
    server = Todict(tmp_path_factory.mktemp("todict"))
    yield server
    server.process.communicate()


@pytest.fixture(scope="session")
def spark():
    session = local_spark.session()
    yield session
    session.stop()
