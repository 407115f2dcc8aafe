"""Seeded random Spark SQL, and tables for it with a column of each type."""

import datetime as dt
from decimal import Decimal as D
from pathlib import Path

import pyarrow as pa

NAN, INF = float("nan"), float("inf")
DAYS = [(2030, 5, 6), (1969, 12, 31), None, (2000, 2, 29), (2030, 5, 7), (1999, 1, 1)]
TABLE = pa.table(
    {
        "i": pa.array([0, 1, -7, 42, None, 5], pa.int32()),
        "big": pa.array([3, 2**53 + 1, -2, None, 2**40, 5], pa.int64()),
        "tiny": pa.array([1, 100, None, -5, 0, 2], pa.int8()),
        "x": pa.array([0.5, -2.675, None, 1e10, 3.0, 1e-5]),
        "odd": pa.array([NAN, INF, -0.0, None, 2.5, 1.0]),
        "f": pa.array([0.1, 2.5, -1.0, None, 100.25, 3.0], pa.float32()),
        "d": pa.array([D("1.50"), D("-0.05"), None, D("123.45"), D("2.00"), D("0.99")], pa.decimal128(7, 2)),
        "wide": pa.array([D(10**20), D("0.5"), D(-3), D("7.0000000001"), None, D(5)], pa.decimal128(38, 10)),
        "s": ["Ana", " pad ", "", None, "Straße😀", "a_b%"],
        "digits": ["1", " 42 ", "-7", "0", None, "5"],
        "b": [True, False, None, True, False, True],
        "day": [day and dt.date(*day) for day in DAYS],
        "ts": pa.array([1904256000_000000, -1, 951782400_500000, None, 0, 86400_000000], pa.timestamp("us", "UTC")),
        "list": pa.array([[1, 2], [5], [3, None], None, [0, 1, 2], [7]], pa.list_(pa.int32())),
        "st": [{"n": 1, "t": "x"}, {"t": "Ana"}, None, {"n": 5}, {"n": 0, "t": ""}, {"n": 2, "t": "b"}],
        "m": pa.array([{"k": 1}, {}, None, {"k": None}, {"j": 2, "k": 3}, {"k": 5}], pa.map_(pa.string(), pa.int32())),
    }
)
# Expressions over TABLE that were chosen for the edges of each function.
EXAMPLES = [
    line
    for line in (Path(__file__).parent / "examples.sql").read_text("utf-8").splitlines()
    if line[:2] not in ("", "--")
]

EXTREMES = {
    "i": [2**31 - 1, -(2**31)],
    "big": [2**63 - 1, -(2**63), 2**53 - 1, 2**53, -(2**53), 10**15],
    "tiny": [127, -128],
    "x": [1.7976931348623157e308, 2.2250738585072014e-308, 0.1 + 0.2, -0.5, 1.005, 2.0**53, 1e15 + 0.5],
    "odd": [-INF, 0.0],
    "f": [16777216.0, -0.5, 1e-7],
    "d": [D("99999.99"), D("-99999.99"), D("-2.50")],
    "wide": [D("9" * 28), D("-0.1000000001"), D("900719.9254740993")],
    "s": ['say "hi"\n', "a,b,,c", "ÀΣİ", "back\\slash", "aaa", "2030-02-28", "\t"],
    "digits": ["9007199254740993", "007", "-0", "1.50", "+3", "1e3", "-", "2147483648"],
    "day": [dt.date(1600, 2, 29), dt.date(9990, 12, 20), dt.date(2100, 3, 1)],
    "ts": [253400000000_000001, -9500000000_000001, 43200_000000],
    "list": [[], [None], [2**31 - 1, -(2**31), 0]],
}


def random_table(rng):
    """A table like TABLE, with its values shuffled and some of them extreme."""

    def cell(name):
        if name in EXTREMES and rng.random() < 0.4:
            return rng.choice(EXTREMES[name])
        return rng.choice(TABLE[name].to_pylist())

    return pa.table(
        [pa.array([cell(field.name) for _ in range(4)], field.type) for field in TABLE.schema], TABLE.schema.names
    )


LEAVES = {
    "N": "i big tiny x odd f d wide digits st.n m['k'] list[0] list[1] null".split()
    + "0 1 2 5 -3 2.5 0.10 1e2 2147483647 9007199254740993 3L".split(),
    "S": ["s", "digits", "st.t", "'Ana'", '"a"', "''", "' 7 '", "'1.5'", "'true'", "'it\\'s'", "'é😀'", "null"],
    "B": ["b", "true", "false", "null"],
    "T": ["day", "ts", "date '2030-05-06'", "timestamp '2000-02-29 00:00:00.5'", "'2030-05-06'"],
    "A": ["list", "array(s, null)", "split(digits, '')", "array()"],
}
CHOICES = {
    "arith": "+ - * / %".split(),
    "cmp": "= == != <> < <= > >= <=>".split(),
    "not": ["", "not "],
    "small": "-2 -1 0 1 2 3".split(),
    "numeric": "int bigint tinyint double float decimal(10,2) decimal(4,0)".split(),
    "pattern": ["'A%'", "'%a%'", "'_'", "'a\\\\_b%'", "'%'", "'%e_'", "'an_'"],
    "regex": ["'^[A-Z]'", "'a$'", "'\\\\d+'", "'(?i)ana'", "'^\\\\s'", "'^.{7}$'"],
    "separator": ["','", "'a'", "'[ _]'", "'\\\\s+'", "'[,]'", "'aa'", "'\\\\.'", "''"],
    "grouped": ["'(a)(.)?'", "'^(\\\\S+)'", "'([a-z]+)$'", "'(\\\\d)'"],
    "replacement": ["'<$1>'", "''", "'$0$0'", "'\\\\$'"],
    "rounding": ["floor", "ceil"],
    "search": ["startswith", "endswith", "contains"],
    "unit": ["year", "month", "day"],
    "format": ["'yyyy-MM-dd'", "'d MMM y'", "'yyyyMMdd HH:mm:ss.SSS'", "'MMMM d, yyyy h:mm a'", "'yyyy-DDD'"],
}
SHARED = [
    "coalesce({K}, {K})",
    "if({B}, {K}, {K})",
    "nullif({K}, {K})",
    "array({K}, {K})[1]",
    "named_struct('a', {K}, 'b', s).a",
    "case when {B} then {K} else {K} end",
    "case {N} when {N} then {K} when {N} then {K} end",
]
FORMS = {
    "N": ["({N} {arith} {N})"] * 5
    + ["{N} {arith} {N} {arith} {N}", "-({N})", "abs({N})", "round({N})", "round({N}, {small})", "length({S})"]
    + ["cast({N} as {numeric})", "cast({S} as {numeric})", "cast({B} as {numeric})", "size({A})", "size(m)"]
    + [
        "try_cast({N} as {numeric})",
        "try_cast({S} as {numeric})",
        "{rounding}({N})",
        "{rounding}({N}, {small})",
        "{unit}({T})",
    ],
    "S": ["upper({S})", "lower({S})", "trim({S})", "concat({S}, {S}, {N})", "({S} || {S})", "substring({S}, {small})"]
    + ["substring({S}, {small}, {small})", "cast({N} as string)", "cast({B} as string)", "cast({T} as string)"]
    + ["cast(list as string)", "cast(st as string)", "cast(m as string)"]
    + [
        "concat_ws({S}, {S}, {A}, {N})",
        "replace({S}, {S}, {S})",
        "lpad({S}, 4 + {small}, {S})",
        "date_format({T}, {format})",
    ]
    + ["regexp_extract({S}, {grouped})", "regexp_replace({S}, {grouped}, {replacement})", "array_join({A}, {S})"]
    + ["array_join({A}, '-', {S})", "to_json(struct({N} as n, {S} as s, {T} as t, {A} as a, st, m))"],
    "B": ["({N} {cmp} {N})"] * 3
    + ["({S} {cmp} {S})", "({T} {cmp} {T})", "({B} {cmp} {B})", "({B} and {B})", "({B} or {B})", "{B} or {B} and {B}"]
    + ["({N} is {not}null)", "({S} is {not}null)", "({N} {not}in ({N}, {N}))", "({S} {not}in ({S}, {S}))"]
    + ["({N} {not}between {N} and {N})", "({S} {not}like {pattern})", "({S} ilike {pattern})", "({S} rlike {regex})"]
    + ["(not {B})", "array_contains(list, {N})", "cast({N} as boolean)", "cast({S} as boolean)"]
    + [
        "{search}({S}, {S})",
        "try_cast({S} as boolean)",
        "({N} {not}in (1, 5, null))",
        "({S} {not}in ('Ana', '', 'aaa'))",
    ],
    "T": [
        "cast({T} as date)",
        "cast({T} as timestamp)",
        "(day + {small})",
        "(day - tiny)",
        "to_date({T})",
        "try_cast({S} as date)",
        "to_date(date_format({T}, {format}), {format})",
    ],
    "A": [
        "split({S}, {separator})",
        "split({S}, {separator}, {small})",
        "array({N}, {N})",
        "array({S}, {S})",
        "concat({A}, {A})",
    ],
}


class Filler(dict):
    def __init__(self, rng, depth):
        self.rng, self.depth = rng, depth

    def __missing__(self, name):
        return self.rng.choice(CHOICES[name]) if name in CHOICES else expression(self.rng, name, self.depth - 1)


def expression(rng, kind, depth):
    """Of kind N, S, B, T or A: a number, text, a condition, a time or an array."""
    if depth == 0:
        return rng.choice(LEAVES[kind])
    form = rng.choice(FORMS[kind] + SHARED).replace("{K}", "{" + kind + "}")
    # One format serves a whole form, so that a date is read as it was written.
    form = form.replace("{format}", rng.choice(CHOICES["format"]))
    return form.format_map(Filler(rng, rng.randint(1, depth)))
