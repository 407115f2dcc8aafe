"""Times todict beside its peers, as whole processes that write to a file. Each output is checked first."""

import argparse
import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

from alone import SECTIONS
from jobs import GROUPS
from report import chart, table
from timing import HERE, NODE, OUTPUT, TODICT, Run, check_output, race, run

DOCS = HERE.parent / "docs"
FINALISTS = 2
PYTHON_PEER, NODE_PEER = [sys.executable, HERE / "peer.py"], [NODE, HERE / "peer.cjs"]
PEERS = {
    "Polars, Python": [*PYTHON_PEER, "polars"],
    "Polars streaming, Python": [*PYTHON_PEER, "polars-streaming"],
    "DuckDB, Python": [*PYTHON_PEER, "duckdb"],
    "ClickHouse, Python": [*PYTHON_PEER, "clickhouse"],
    "Polars, Node": [*NODE_PEER, "polars"],
    "Polars streaming, Node": [*NODE_PEER, "polars-streaming"],
    "DuckDB, Node": [*NODE_PEER, "duckdb"],
}
# DuckDB needs an extension from the network for Arrow and Excel, and only Python's Polars reads a workbook.
UNABLE = {"arrow": "DuckDB", "xlsx": "DuckDB|ClickHouse|Node"}


@dataclass
class Contest:
    job: str
    own: Run
    peer: str
    best: Run

    @property
    def ratio(self):
        return self.own.seconds / self.best.seconds


def peers_for(job):
    unable = [UNABLE[form] for form in (job.peer_source.rsplit(".", 1)[1], job.to) if form in UNABLE]
    return {
        name: [*start, job.peer_source, str(OUTPUT), job.to, job.sql]
        for name, start in PEERS.items()
        if not any(re.search(pattern, name) for pattern in unable)
    }


def heat(name, command):
    """The seconds of one run, or None if the peer cannot do the job."""
    try:
        return run(command, stderr=subprocess.DEVNULL).seconds
    except subprocess.CalledProcessError:
        print(f"  {name} failed, and is left out", file=sys.stderr)
        return None


def contest(job, rounds):
    shape = ["-o", "records"] if job.to == "json" else ["--to", job.to]
    ours = [*TODICT, job.source.removesuffix("/*.parquet"), *job.flags, *shape]
    run(ours)
    check_output(job.name)
    peers = peers_for(job)
    heats = {name: seconds for name, peer in peers.items() if (seconds := heat(name, peer))}
    finalists = sorted(heats, key=heats.get)[:FINALISTS]
    own, *others = race([ours, *(peers[name] for name in finalists)], rounds)
    best, name = min(zip(others, finalists), key=lambda pair: pair[0].seconds)
    run(peers[name])
    check_output(job.name, "peer")
    print(f"{job.name}: {own.seconds:.2f} s against {best.seconds:.2f} s ({name})", file=sys.stderr)
    return Contest(job.name, own, name, best)


def contest_table(title, contests):
    rows = [
        (one.job, f"{one.own.seconds:.2f}", f"{one.best.seconds:.2f}", one.peer, f"**{one.ratio:.2f}**")
        + (f"{one.own.mib:.0f} / {one.best.mib:.0f}",)
        for one in contests
    ]
    mean = ("Geometric mean", "", "", "", f"**{geometric_mean(one.ratio for one in contests):.2f}**", "")
    return table([title, "todict, s", "Best peer, s", "Which", "Ratio", "Peak MiB"], [*rows, mean])


def machine(rounds):
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    node = subprocess.check_output([NODE, "--version"], text=True).strip()
    script = """const { dependencies: all } = require(process.env.NODE_PATH + '/../package.json');
        ['nodejs-polars', '@duckdb/node-api', 'udsv'].map((name) => name + ' ' + all[name]).join(', ')"""
    node_peers = subprocess.check_output([NODE, "-p", script], text=True).strip()
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, {platform.system()}, Node {node[1:]}, "
        f"Python {platform.python_version()}.\nPolars {version('polars')}, DuckDB {version('duckdb')}, "
        f"chDB {version('chdb')}, {node_peers}.\nMedians of {rounds} runs."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", default="", help=f"a pattern for the jobs' names, or for {', '.join(SECTIONS)}")
    parser.add_argument("--write", action="store_true", help="put the figures and the chart into docs")
    options = parser.parse_args()
    subprocess.run([sys.executable, HERE / "tables.py"], check=True)

    parts, contests = [machine(options.rounds)], []
    for title, jobs in GROUPS.items():
        own = [contest(job, options.rounds) for job in jobs if re.search(options.only, job.name)]
        contests += own
        parts += [contest_table(title, own)] if own else []
    parts += [section(options.rounds) for name, section in SECTIONS.items() if re.search(options.only, name)]
    OUTPUT.unlink(missing_ok=True)
    figures = "\n\n".join(parts)
    print(figures)
    if options.write and not options.only:
        page = DOCS / "performance.md"
        page.write_text(re.sub(r"(?s)(?<=<!-- figures -->\n).*(?=\n<!-- end -->)", lambda _: figures, page.read_text()))
        bars = [(one.job.replace("`", ""), one.own.seconds, one.best.seconds) for one in contests]
        (DOCS / "performance.svg").write_text(chart(bars))


main()
