"""pandas judges explode, flatten, rename and a kept index, from Parquet and from JSON Lines."""

import json
import random

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import seeds
from spelling import dumps, python_value
from tables import NAMES, PLAIN, table


def nested_type(rng, depth=3):
    nesting = rng.randrange(4) if depth else None
    if nesting == 0:
        return pa.list_(nested_type(rng, depth - 1))
    if nesting in (1, 2):
        return pa.struct({name: nested_type(rng, depth - 1) for name in rng.sample(NAMES, rng.randint(1, 3))})
    return rng.choice(list(PLAIN))


def sources(source, folder):
    pq.write_table(source, folder / "t.parquet", row_group_size=5)
    (folder / "t.jsonl").write_text("".join(f"{dumps(python_value(row))}\n" for row in source.to_pylist()), "utf-8")
    return [folder / "t.parquet", folder / "t.jsonl"]


def as_objects(source):
    """Columns of Python objects, in which pandas changes no value."""
    return pd.DataFrame({name: pd.Series(cells, dtype=object) for name, cells in source.to_pydict().items()})


def parsed(value):
    return json.loads(dumps(python_value(value)))


def backticked(name):
    return f"`{name}`"


@pytest.mark.parametrize("seed", seeds(60))
def test_explode(todict, tmp_path, seed):
    rng = random.Random(seed)
    kinds = [nested_type(rng, 1), pa.list_(nested_type(rng, 2)), nested_type(rng, 1)]
    source = table(rng, kinds, fewest_rows=1)
    name = source.column_names[1]
    expected = parsed(as_objects(source).explode(name).to_dict("split"))
    for path in sources(source, tmp_path):
        # Default labels would be counted afresh, so the row numbers are made an index first.
        found = todict(path, ["resetIndex"], ["setIndex", "index"], ["explode", name], orient="split")
        assert json.loads(found) == expected


@pytest.mark.parametrize("seed", seeds(60))
def test_json_normalize(todict, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, [nested_type(rng) for _ in range(3)], fewest_rows=1)
    separator = rng.choice(["/", "::"])
    # pandas turns integers beside a null into floats, so each row is flattened by itself.
    rows = [pd.json_normalize(row, sep=separator).to_dict("records")[0] for row in source.to_pylist()]
    expected = [{name: cell for name, cell in parsed(row).items() if cell is not None} for row in rows]
    for path in sources(source, tmp_path):
        found = todict(path, ["flatten", {"keySeparator": separator}], orient="records", omitNulls=True)
        assert json.loads(found) == expected


@pytest.mark.parametrize("seed", seeds(40))
def test_rename_and_a_kept_index(todict, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, rng.choices(list(PLAIN), k=4), fewest_rows=1)
    first, second = rng.sample(source.column_names, 2)
    swap = {first: second, second: first}
    keys = rng.sample(source.column_names, rng.randint(1, 2))
    frame = as_objects(source).rename(columns=swap).set_index(keys, drop=False)
    for path in sources(source, tmp_path):
        steps = [["rename", swap], ["setIndex", *map(backticked, keys)], ["keepIndex"]]
        for orient in ("tight", "records"):
            assert json.loads(todict(path, *steps, orient=orient)) == parsed(frame.to_dict(orient))
