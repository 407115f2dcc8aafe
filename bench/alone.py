"""The figures that are no race against Polars and DuckDB: orients, start-up, memory and the library."""

import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from report import table
from timing import HERE, NODE, OUTPUT, TODICT, check_output, race, run


def convert(source, orient="records", *flags):
    return [*TODICT, source, "-o", orient, *flags]


def ratios(base, others, rounds):
    first, *rest = race([base, *others.values()], rounds)
    return [
        (name, f"{own.seconds:.3f}", f"{first.seconds:.3f}", f"{own.seconds / first.seconds:.2f}")
        for name, own in zip(others, rest)
    ]


def against_itself(rounds):
    orients = ["dict", "list", "split", "index"]
    for orient in orients:
        run(convert("mixed.csv", orient))
        check_output("CSV", orient)
    variations = {f"`{orient}`": convert("mixed.csv", orient) for orient in orients} | {
        "`--output`": convert("mixed.csv", "records", "--output", str(OUTPUT)),
        "`--output`, with a last row that changes a type": convert(
            "surprise.csv", "records", "-q", "--output", str(OUTPUT)
        ),
        "`--indent 2`": convert("mixed.csv", "records", "--indent", "2"),
    }
    Path("nothing.cjs").touch()
    starts = {
        "100 rows of CSV, against an idle Node": convert("small.csv"),
        "100 rows of Parquet, against an idle Node": convert("small.parquet"),
        "`--limit 10` on 1 GB, against an idle Node": convert("large.csv", "records", "--limit", "10"),
    }
    rows = ratios(convert("mixed.csv"), {f"{name}, against `records`": own for name, own in variations.items()}, rounds)
    return table(
        ["todict alone", "Seconds", "Baseline, s", "Ratio"], rows + ratios([NODE, "nothing.cjs"], starts, 8 * rounds)
    )


def memory(_rounds):
    inputs = {
        "1 GB of CSV": "large.csv",
        "1 GB of JSON Lines": "large.jsonl",
        "Parquet, 10 million rows": "large.parquet",
    }
    rows = [
        (
            f"{name}, the larger of `records` and `dict`",
            f"{max(run(convert(source, orient)).mib for orient in ('records', 'dict')):.0f}",
        )
        for name, source in inputs.items()
    ]
    others = {
        "1 GB of CSV from a pipe": run([*TODICT, "-o", "records"], piped="large.csv"),
        "1 GB of CSV, sorted": run(convert("large.csv", "records", "--sort", "salary")),
        "1 GB of CSV, top ten": run(convert("large.csv", "records", "--sort", "salary", "--limit", "10")),
        "1 GB of CSV, through the library's `rows()`": run([NODE, HERE / "library.cjs", "rows", "large.csv"]),
    }
    return table(["Peak memory", "MiB"], rows + [(name, f"{own.mib:.0f}") for name, own in others.items()])


def library(rounds):
    ways = {"uDSV `typedObjs`": "udsv", "`toDict('records')`": "records", "`rows()`": "rows"}
    commands = [[NODE, HERE / "library.cjs", way, "mixed.csv"] for way in ways.values()]
    printed = {subprocess.check_output(command) for command in commands}
    assert len(printed) == 1, printed
    runs = race(commands, rounds)
    rows = [
        (name, f"{own.seconds:.2f}", f"{own.seconds / runs[0].seconds:.2f}", f"{own.mib:.0f}")
        for name, own in zip(ways, runs)
    ]
    return table(["The CSV as row objects", "Seconds", "Ratio", "MiB"], rows)


def for_scale(_rounds):
    others = {
        "todict": convert("mixed.csv"),
        f"pandas {version('pandas')}": [
            sys.executable,
            HERE / "peer.py",
            "pandas",
            "mixed.csv",
            str(OUTPUT),
            "json",
            "",
        ],
    }
    if shutil.which("mlr"):
        name = subprocess.check_output(["mlr", "--version"], text=True).strip().replace("mlr", "Miller")
        others[name] = ["mlr", "--icsv", "--ojsonl", "cat", "mixed.csv"]
    rows = [(name, f"{own.seconds:.2f}", f"{own.mib:.0f}") for name, own in zip(others, race(others.values(), 1))]
    return table(["For scale: the CSV, one run", "Seconds", "MiB"], rows)


SECTIONS = {"alone": against_itself, "library": library, "memory": memory, "scale": for_scale}
