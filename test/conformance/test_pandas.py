import json
import random
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import seeds
from spelling import dumps, python_value
from tables import PLAIN, SCALARS, WORDS, table

ORIENTS = ["dict", "list", "split", "tight", "records", "index"]
# With these dtypes pandas keeps integers and booleans beside a null, as todict does.
NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.int32(): pd.Int32Dtype(), pa.bool_(): pd.BooleanDtype()}


def text(value):
    return dumps(python_value(value))


def random_frame(rng, kinds, fewest_rows=0):
    source = table(rng, rng.choices(list(kinds), k=rng.randint(1, 4)), fewest_rows)
    return source.to_pandas(types_mapper=NULLABLE.get)


def random_index(rng, rows):
    numbers = rng.sample(range(100), rows)
    return rng.choice(
        [
            pd.RangeIndex(rows),
            pd.RangeIndex(5, 5 + 3 * rows, 3),
            pd.Index(numbers, dtype="int64"),
            pd.Index([f"r{n}" for n in numbers], dtype="str", name="label"),
            pd.Index([n / 4 for n in numbers], dtype="float64", name="label"),
            pd.MultiIndex.from_arrays([[f"g{n % 3}" for n in numbers], numbers], names=["outer", None]),
        ]
    )


def nested(mapping):
    """JSON has no tuples for keys, so the levels of an index nest."""
    result = {}
    for key, value in mapping.items():
        if isinstance(key, tuple):
            result.setdefault(key[0], {})[key[1]] = value
        else:
            result[key] = value
    return result


def expected(frame, orient):
    result = frame.to_dict(orient)
    if orient == "dict":
        return text({name: nested(column) for name, column in result.items()})
    return text(nested(result) if orient == "index" else result)


@pytest.mark.parametrize("seed", seeds(300))
def test_to_dict_from_parquet(todict, tmp_path, seed):
    rng = random.Random(seed)
    frame = random_frame(rng, SCALARS)
    frame.index = random_index(rng, len(frame))
    frame.to_parquet(path := tmp_path / "t.parquet")
    for orient in ORIENTS:
        assert todict(path, orient=orient) == expected(frame, orient)
    for orient in ("split", "tight"):
        assert todict(path, orient=orient, index=False) == text(frame.to_dict(orient, index=False))
    assert todict(path, orient="values") == text(frame.to_dict("split")["data"])
    assert todict(path, ["resetIndex"], orient="list") == expected(frame.reset_index(), "list")

    again = pd.read_parquet(todict.file(path, to="parquet"), dtype_backend="numpy_nullable")
    assert expected(again, "tight") == expected(frame, "tight")
    again = pa.ipc.open_stream(todict.file(path, to="arrow").read_bytes()).read_pandas(types_mapper=NULLABLE.get)
    assert expected(again, "tight") == expected(frame, "tight")


@pytest.mark.parametrize("seed", seeds(150))
def test_to_dict_from_csv(todict, tmp_path, seed):
    rng = random.Random(seed)
    frame = random_frame(rng, PLAIN, fewest_rows=1)
    frame.insert(0, "key", rng.choices(["k1", "k2", "k3", "k4"], k=len(frame)))
    dialect = {"sep": rng.choice(",;\t|"), "lineterminator": rng.choice(["\n", "\r\n"])}
    frame.to_csv(path := tmp_path / "t.csv", index=False, **dialect)
    for orient in ORIENTS:
        assert todict(path, orient=orient) == expected(frame, orient)
    assert todict(path, ["setIndex", "key"]) == expected(frame.set_index("key"), "dict")


@pytest.mark.parametrize("seed", seeds(100))
def test_from_dict(todict, tmp_path, seed):
    rng = random.Random(seed)
    frame = random_frame(rng, PLAIN, fewest_rows=1)
    frame.index = pd.Index([f"r{n}" for n in rng.sample(range(100), len(frame))])
    for orient, theirs in (("dict", "columns"), ("list", "columns"), ("index", "index"), ("tight", "tight")):
        data = json.loads(text((frame.dropna() if orient == "tight" else frame).to_dict(orient)))
        if orient == "dict":
            for name, column in data.items():
                data[name] = dict(rng.sample(list(column.items()), rng.randint(1, len(column))))
        (path := tmp_path / "t.json").write_text(json.dumps(data))
        # Integers are handed over as Decimal, which pandas does not turn into floats beside a null.
        reference = pd.DataFrame.from_dict(json.loads(path.read_text(), parse_int=Decimal), theirs, dtype=object)
        assert todict(path, options={"fromOrient": orient}, orient="split") == expected(reference, "split")


@pytest.mark.parametrize("seed", seeds(100))
def test_series(todict, tmp_path, seed):
    rng = random.Random(seed)
    frame = random_frame(rng, [kind for kind in SCALARS if not pa.types.is_decimal(kind)])
    frame.to_parquet(path := tmp_path / "t.parquet")
    ours = json.loads(todict(path, orient="series"))
    assert list(ours) == list(frame.columns)
    for name, reference in frame.to_dict("series").items():
        series = pd.Series(**ours[name])
        assert (series.name, text(series.to_dict())) == (name, text(reference.to_dict()))


def replacement(rng):
    """A rule, and the arguments with which pandas does the same."""
    numbers = rng.random() < 0.5
    pool = [0, 1, 2, -3, 7] if numbers else WORDS
    old = rng.sample(pool, 3)
    new = rng.choices([*pool, 2.5, "other"] if numbers else pool, k=3)

    def spell(*values):
        return ",".join(f"'{value}'" if isinstance(value, str) else str(value) for value in values)

    column = "n" if numbers else "s"
    pairs = dict(zip(old, new))
    pattern, template = rng.choice([("^ba(.)", "x$1"), (r"\s+", "_"), ("[aé]", "")])
    return rng.choice(
        [
            (f"{spell(old[0])}={spell(new[0])}", {"to_replace": old[0], "value": new[0]}),
            (f"{spell(*old)}={spell(new[0])}", {"to_replace": old, "value": new[0]}),
            (f"{spell(*old)}={spell(*new)}", {"to_replace": old, "value": new}),
            (f"{spell(old[0])}=null", {"to_replace": {old[0]: None}}),
            (json.dumps(pairs), {"to_replace": pairs}),
            (json.dumps({column: pairs}), {"to_replace": {column: pairs}}),
            (f"{column}:{spell(old[0])}={spell(new[0])}", {"to_replace": {column: old[0]}, "value": new[0]}),
            (f"/{pattern}/={template}", {"to_replace": pattern, "value": template.replace("$", "\\"), "regex": True}),
        ]
    )


@pytest.mark.parametrize("seed", seeds(200))
def test_replace(todict, tmp_path, seed):
    rng = random.Random(seed)
    pools = {"n": [0, 1, 2, -3], "x": [0.0, 1.0, 0.5, None], "s": [*WORDS, None], "b": [True, False]}
    source = pa.table({name: [pool[0], *rng.choices(pool, k=9)] for name, pool in pools.items()})
    pq.write_table(source, path := tmp_path / "t.parquet")
    rule, arguments = replacement(rng)
    theirs = expected(source.to_pandas().replace(**arguments), "list")
    # Parsed, because in a column that becomes mixed pandas may make 1.0 of a 1 that todict leaves alone.
    assert json.loads(todict(path, ["replace", rule], orient="list")) == json.loads(theirs)
