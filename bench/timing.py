"""Times whole processes."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).parent
NODE = os.environ["NODE"]
TODICT = [NODE, str(HERE.parent / "bin" / "todict.js")]
OUTPUT = Path("output")


@dataclass
class Run:
    seconds: float
    mib: float


def run(command, piped=None, **options):
    """Standard output goes to OUTPUT unless the command names it. The file is new, so no run pays to free the last."""
    OUTPUT.unlink(missing_ok=True)
    feeder = piped and subprocess.Popen(["cat", piped], stdout=subprocess.PIPE)
    with OUTPUT.open("wb") if str(OUTPUT) not in command else open(os.devnull, "wb") as out:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdin=feeder and feeder.stdout, stdout=out, **options)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        raise subprocess.CalledProcessError(status, command)
    return Run(seconds, usage.ru_maxrss / (1024 if sys.platform == "linux" else 2**20))


def check_output(job_name, *kind):
    """It runs in a process of its own, since a child's peak memory starts at the size of its parent."""
    subprocess.run([sys.executable, HERE / "outputs.py", job_name, OUTPUT, *kind], check=True)


def race(commands, rounds):
    """The median time and the highest peak of each. They take turns, so that a slow minute falls on all alike."""
    runs = zip(*([run(command) for command in commands] for _ in range(rounds)))
    return [Run(median(one.seconds for one in own), max(one.mib for one in own)) for own in runs]
