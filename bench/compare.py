"""Times todict beside its peers, as whole processes that write to a file. Each output is checked first."""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from statistics import median

from report import chart, table

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
NODE = os.environ["NODE"]
TODICT = [NODE, str(HERE.parent / "bin" / "todict.js")]
OUTPUT = Path("out.json")
TO_FILE = ["--output", str(OUTPUT)]
FINALISTS = 2

QUERY_FLAGS = ["--select", "id,name,department,salary", "--where", "age > 30 and salary < 100000"]
QUERY_FLAGS += ["--replace", "department:Sales=Retail"]
QUERY_SQL = """select id, name, case when department = 'Sales' then 'Retail' else department end as department, salary
    from self where age > 30 and salary < 100000"""
# The work, its input, and the ratio aimed for.
WORKS = [
    ("CSV", "mixed.csv", 0.5),
    ("JSON Lines", "mixed.jsonl", 0.6),
    ("JSON array", "mixed.json", 0.6),
    ("Parquet", "mixed.parquet", 1.0),
    ("CSV with select, where and replace", "mixed.csv", 0.7),
    ("CSV, 200 numeric columns", "wide.csv", 1.0),
    ("CSV, long quoted non-ASCII text", "text.csv", 1.0),
    ("Nested JSON Lines", "nested.jsonl", 1.0),
    ("Parquet, doubles and timestamps", "doubles.parquet", 1.0),
    ("Parquet, one row group", "one-group.parquet", 1.0),
    ("Parquet, Zstandard", "zstd.parquet", 1.0),
    ("Parquet, nested", "nested.parquet", 1.0),
]
SLOW_PATHS = [
    ("A last row that changes a type", ["surprise.csv", "-o", "records", "-q"]),
    ("`--types` DATE and DECIMAL", ["mixed.csv", "-o", "records", "--types", "joined=DATE,salary=DECIMAL(9,2)"]),
    ("`--replace 0=5`", ["mixed.csv", "-o", "records", "--replace", "0=5"]),
    ("`--indent 2`", ["mixed.csv", "-o", "records", "--indent", "2"]),
    ("`--to parquet`", ["mixed.csv", "--to", "parquet"]),
    ("`--trim`, by csv-parse", ["mixed.csv", "-o", "records", "--trim"]),
]


@dataclass
class Run:
    seconds: float
    mib: float
    cpu_seconds: float


@dataclass
class Contest:
    work: str
    aim: float
    own: Run
    redirected: Run
    peer: str
    best: Run
    # The times of two lower bounds, for the works that have them.
    bounds: list[Run]


def run(command, piped=None):
    """Output goes to a new file, so that no run pays for freeing the pages of the one before."""
    OUTPUT.unlink(missing_ok=True)
    feeder = piped and subprocess.Popen(["cat", piped], stdout=subprocess.PIPE)
    with OUTPUT.open("wb") if str(OUTPUT) not in command else open(os.devnull, "wb") as out:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdin=feeder and feeder.stdout, stdout=out)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
    if status:
        raise subprocess.CalledProcessError(status, command)
    return Run(seconds, usage.ru_maxrss / (1024 if sys.platform == "linux" else 2**20), usage.ru_utime + usage.ru_stime)


def checked(command, orient, source, query=()):
    result = run(command)
    subprocess.run([sys.executable, HERE / "outputs.py", orient, OUTPUT, source, *query], check=True)
    return result


def race(commands, rounds):
    """The median time and the highest peak of each. They take turns, so that a slow minute falls on all alike."""
    runs = zip(*([run(command) for command in commands] for _ in range(rounds)))
    return [
        Run(median(r.seconds for r in own), max(r.mib for r in own), median(r.cpu_seconds for r in own)) for own in runs
    ]


def against_peers(works, rounds):
    rows = []
    for work, source, target in works:
        query = [QUERY_SQL] if "select" in work else []
        ours = [*TODICT, source, "-o", "records", *(QUERY_FLAGS if query else [])]
        peers = {
            f"{name}, {host}": [*start, peer, source, str(OUTPUT), *query]
            for host, start in (("Python", [sys.executable, HERE / "peer.py"]), ("Node", [NODE, HERE / "peer.cjs"]))
            for name, peer in (("Polars", "polars"), ("Polars streaming", "polars-streaming"), ("DuckDB", "duckdb"))
        }
        checked(ours, "records", source, query)
        checked([*ours, *TO_FILE], "records", source, query)
        floor = [NODE, HERE / "floor.cjs", source, str(OUTPUT.stat().st_size)]
        bounds = [floor, [*ours, "--print-schema"]] if source == "mixed.csv" else []
        heats = {
            name: min(checked(peer, "records", source, query).seconds, run(peer).seconds)
            for name, peer in peers.items()
        }
        finalists = sorted(heats, key=heats.get)[:FINALISTS]
        commands = [[*ours, *TO_FILE], ours, *(peers[name] for name in finalists), *bounds]
        own, redirected, *others = race(commands, rounds)
        best, name = min(zip(others, finalists), key=lambda pair: pair[0].seconds)
        rows.append(Contest(work, target, own, redirected, name, best, others[FINALISTS:]))
        print(f"{work}: {own.seconds:.2f} s against {best.seconds:.2f} s ({name})", file=sys.stderr)
    return rows


def against_itself(rounds):
    def ratios(base, others, times):
        first, *rest = race([base, *(command for _, command, _ in others)], times)
        return [
            (work, f"{own.seconds:.3f}", f"{first.seconds:.3f}", f"{own.seconds / first.seconds:.2f}", target)
            for (work, _, target), own in zip(others, rest)
        ]

    def convert(source, orient="records", *flags):
        return [*TODICT, source, "-o", orient, *flags]

    orients = ["dict", "list", "split", "index"]
    for source, orient in [
        *(("mixed.csv", o) for o in orients),
        ("small.csv", "records"),
        ("small.parquet", "records"),
    ]:
        checked(convert(source, orient), orient, source)
    shapes = [(f"`{orient}`, against `records`", convert("mixed.csv", orient, *TO_FILE), 1.5) for orient in orients]
    shapes.append(("Ten times the rows", convert("large.csv", "records", *TO_FILE), 11))
    slow = [(f"{work}, against `records`", [*TODICT, *words, *TO_FILE], "") for work, words in SLOW_PATHS]
    Path("nothing.cjs").touch()
    starts = [
        ("100 rows of CSV, against an idle Node", convert("small.csv"), 1.5),
        ("100 rows of Parquet, against an idle Node", convert("small.parquet"), 2.5),
        ("`--version`, against an idle Node", [*TODICT, "--version"], ""),
    ]
    ten_rows = ["records", "--limit", "10"]
    limit = [("`--limit 10` on 1 GB, against 100 rows", convert("large.csv", *ten_rows), 1.0)]
    flat_limit = [("`--limit 10` on 1 GB, against the same on 1 MB", convert("large.csv", *ten_rows), "")]
    with open("large.csv", "rb") as large:
        Path("head.csv").write_bytes(b"".join(islice(large, 10_001)))
    return [
        *ratios(convert("mixed.csv", "records", *TO_FILE), shapes, rounds),
        *ratios([NODE, "nothing.cjs"], starts, 5 * rounds),
        *ratios(convert("small.csv"), limit, 5 * rounds),
        *ratios(convert("head.csv", *ten_rows), flat_limit, 5 * rounds),
        *ratios(convert("mixed.csv", "records", *TO_FILE), slow, 3),
    ]


def memory():
    orients = ["records", "dict", "list", "series", "split", "index"]
    inputs = [("1 GB of CSV", "large.csv", 160), ("1 GB of JSON Lines", "large.jsonl", 160)]
    rows = []
    for work, source, target in [*inputs, ("Parquet, 10 million rows", "large.parquet", 300)]:
        from_file = max(run([*TODICT, source, "-o", orient]).mib for orient in orients)
        from_pipe = max(run([*TODICT, "-o", orient], piped=source).mib for orient in orients[:2])
        rows.append((work, f"{from_file:.0f}", f"{from_pipe:.0f}", target))
    return rows


def for_scale():
    others = {
        "todict": [*TODICT, "mixed.csv", "-o", "records", *TO_FILE],
        f"pandas {version('pandas')}": [sys.executable, HERE / "peer.py", "pandas", "mixed.csv", str(OUTPUT)],
    }
    if shutil.which("mlr"):
        name = subprocess.check_output(["mlr", "--version"], text=True).strip().replace("mlr", "Miller")
        others[name] = ["mlr", "--icsv", "--ojsonl", "cat", "mixed.csv"]
    results = zip(others, race(others.values(), 3))
    return [(name, f"{own.seconds:.2f}", f"{own.mib:.0f}") for name, own in results]


def machine(rounds):
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    node = subprocess.check_output([NODE, "--version"], text=True).strip()
    script = """['nodejs-polars', '@duckdb/node-api']
        .map((name) => name + ' ' + require(name + '/package.json').version).join(', ')"""
    node_peers = subprocess.check_output([NODE, "-p", script], text=True).strip()
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, {platform.system()}, Node {node[1:]}, "
        f"Python {platform.python_version()}.\nPolars {version('polars')}, DuckDB {version('duckdb')}, {node_peers}.\n"
        f"Medians of {rounds} runs."
    )


def contest_tables(contests):
    def ratio(run, contest):
        return f"{run.seconds / contest.best.seconds:.2f}"

    heads = ["To `records` from", "todict, s", "Best peer, s", "Which", "Ratio", "Aim", "With `>`", "CPU", "Peak MiB"]
    rows = [
        (one.work, f"{one.own.seconds:.2f}", f"{one.best.seconds:.2f}", one.peer, f"**{ratio(one.own, one)}**", one.aim)
        + (ratio(one.redirected, one), f"{one.own.cpu_seconds / one.best.cpu_seconds:.2f}")
        + (f"{one.own.mib:.0f} / {one.best.mib:.0f}",)
        for one in contests
    ]
    bounds = [(one.work, *(ratio(bound, one) for bound in one.bounds)) for one in contests if one.bounds]
    bound_heads = ["Against the same peer", "Node only reading and writing", "todict only finding the types"]
    return [table(heads, rows), table(bound_heads, bounds)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--only", help="just the works against peers whose name holds this text")
    parser.add_argument("--write", action="store_true", help="put the figures and the chart into docs")
    options = parser.parse_args()
    # In a process of its own, since a child's peak memory starts at the size of its parent.
    subprocess.run([sys.executable, HERE / "tables.py"], check=True)

    raced = against_peers([work for work in WORKS if (options.only or "") in work[0]], options.rounds)
    parts = [machine(options.rounds), *contest_tables(raced)]
    if not options.only:
        parts += [
            table(["todict alone", "Seconds", "Baseline, s", "Ratio", "Aim"], against_itself(options.rounds)),
            table(["Peak MiB, worst orient", "From a file", "From a pipe", "Aim"], memory()),
            table(["For scale: the CSV, 3 runs", "Seconds", "MiB"], for_scale()),
        ]
    OUTPUT.unlink()
    figures = "\n\n".join(parts)
    print(figures)
    if options.write and not options.only:
        page = DOCS / "performance.md"
        page.write_text(re.sub(r"(?s)(?<=<!-- figures -->\n).*(?=\n<!-- end -->)", lambda _: figures, page.read_text()))
        (DOCS / "performance.svg").write_text(
            chart([(one.work, one.own.seconds, one.best.seconds) for one in raced])
        )


main()
