"""Seeded random tables."""

import datetime as dt
from decimal import Decimal

import pyarrow as pa

WORDS = ["a", "b", "bat", "Bar", " pad ", "x,y", 'say "hi"', "two\nlines", "é", "日本語", "😀", "back\\slash", "tab\t"]
NAMES = ["id", "name", "2031", "first name", "pm2.5", "é", "__proto__", "a,b", 'q"']


def moment(rng, zone=None):
    start = dt.datetime(1930, 1, 1, tzinfo=zone)
    return start + dt.timedelta(seconds=rng.randrange(4 * 10**9), microseconds=rng.choice([0, 500_000, 123_456]))


PLAIN = {
    pa.int64(): lambda rng: rng.choice([0, 1, 2, -3, rng.randrange(10**6), rng.randrange(-(2**63), 2**63)]),
    pa.float64(): lambda rng: rng.choice([0.0, 1.0, 2.5, rng.random(), rng.random() * 10 ** rng.randint(-30, 30)]),
    pa.bool_(): lambda rng: rng.random() < 0.5,
    pa.string(): lambda rng: rng.choice(WORDS),
}
SCALARS = {
    **PLAIN,
    pa.int32(): lambda rng: rng.randrange(-5, 5),
    pa.decimal128(25, 3): lambda rng: Decimal(rng.randrange(-(10 ** rng.randint(1, 24)), 10**6)).scaleb(-3),
    pa.date32(): lambda rng: moment(rng).date(),
    pa.timestamp("us"): moment,
    pa.timestamp("us", "UTC"): lambda rng: moment(rng, dt.timezone.utc),
    pa.binary(): lambda rng: rng.randbytes(rng.randrange(5)),
}


def any_type(rng, depth=2):
    nesting = rng.randrange(7) if depth else None
    if nesting == 0:
        return pa.list_(any_type(rng, depth - 1))
    if nesting == 1:
        return pa.struct({name: any_type(rng, depth - 1) for name in rng.sample(NAMES[:5], rng.randint(1, 3))})
    if nesting == 2:
        return pa.map_(rng.choice([pa.string(), pa.int32()]), any_type(rng, depth - 1))
    return rng.choice(list(SCALARS))


def value(rng, kind, null_share):
    if rng.random() < null_share:
        return None
    if pa.types.is_map(kind):
        return {value(rng, kind.key_type, 0): value(rng, kind.item_type, 0.2) for _ in range(rng.randrange(3))}
    if pa.types.is_list(kind):
        return [value(rng, kind.value_type, 0.2) for _ in range(rng.randrange(3))]
    if pa.types.is_struct(kind):
        return {field.name: value(rng, field.type, 0.2) for field in kind}
    return SCALARS[kind](rng)


def table(rng, kinds, fewest_rows=0):
    """A column of each kind. The first row has no null, so that text formats show every column's type."""
    rows = rng.randint(fewest_rows, 12)
    columns = {}
    for name, kind in zip(rng.sample(NAMES, len(kinds)), kinds):
        null_share = rng.choice([0, 0.3])
        columns[name] = pa.array([value(rng, kind, null_share if row else 0) for row in range(rows)], kind)
    return pa.table(columns)
