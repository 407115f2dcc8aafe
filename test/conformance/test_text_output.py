"""pandas and DuckDB read the CSV, GitHub's parser renders the Markdown, and Python evaluates the literals."""

import ast
import html
import math
import random
import re

import cmarkgfm
import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from cmarkgfm.cmark import Options
from conftest import seeds
from spelling import Number, columns, dumps
from tables import PLAIN, SCALARS, any_type, table
from test_pandas import ORIENTS, random_frame, random_index

CSV_PIECES = [*"\",;|\t\n \\'=+-@(#aé😀", "\r\n", "NA", "ordinary text"]
MARKDOWN_PIECES = [
    *"\\`*_~[]()|$<>&!#-:.; \t\n\xa0a1é",
    *["**", "__", "\\|", "&amp;", "&#42;", "<b>", "<!--", "[a](b)", "![a](b)", "[^1]", "http://a.io/", "www.a.io/"],
]
PYTHON_PIECES = [*"'\"\\\n\r\t\0\x1b\x7f\x85\xa0\xad\u200b\u2028\U000e0001é日😀 ,:([{", "true", "null"]


def random_texts(rng, pieces, count):
    return ["".join(rng.choices(pieces, k=rng.randint(1, 6))) for _ in range(count)]


def written(tmp_path, source):
    pq.write_table(source, path := tmp_path / "t.parquet")
    return path


def cell_text(value):
    return value if value is None or isinstance(value, str) else dumps(value)


@pytest.mark.parametrize("seed", seeds(100))
def test_pandas_and_duckdb_read_every_cell(todict, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, [any_type(rng) for _ in range(rng.randint(0, 3))], 1)
    texts = random_texts(rng, CSV_PIECES, len(source) or 6)
    texts = pa.array([rng.choice([text, text, "", None]) for text in texts], pa.string())
    source = pa.table([*source.columns, texts], [*source.column_names, "free; text"])
    to, delimiter = rng.choice([("csv", ","), ("tsv", "\t")])
    path = todict.file(written(tmp_path, source), to=to, formulas="keep")
    expected = {name: list(map(cell_text, cells)) for name, cells in columns(source).items()}
    # Only DuckDB can tell null from empty text, and in a lone column the file itself does not.
    without_nulls = {name: [cell or "" for cell in cells] for name, cells in expected.items()}

    assert pd.read_csv(path, sep=delimiter, dtype=str, keep_default_na=False).to_dict("list") == without_nulls
    dialect = {"sep": delimiter, "quotechar": '"', "escapechar": '"', "comment": "", "header": True}
    relation = duckdb.read_csv(path, all_varchar=True, allow_quoted_nulls=False, **dialect)
    assert relation.to_arrow_table().to_pydict() == (expected if len(expected) > 1 else without_nulls)


@pytest.mark.parametrize("seed", seeds(60))
def test_pandas_and_duckdb_detect_the_types(todict, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, rng.choices(list(PLAIN), k=rng.randint(1, 4)), 1)
    path = todict.file(written(tmp_path, source), to="csv")
    frame = pd.read_csv(path, dtype_backend="pyarrow")
    assert pa.Table.from_pandas(frame).to_pydict() == source.to_pydict()
    assert duckdb.read_csv(path, header=True).to_arrow_table().to_pydict() == source.to_pydict()


def test_numbers_that_json_lacks(todict, tmp_path):
    path = written(tmp_path, pa.table({"v": [1.5, math.inf, -math.inf, math.nan]}))
    csv = todict.file(path, to="csv")
    assert str(pd.read_csv(csv)["v"].tolist()) == "[1.5, inf, -inf, nan]"
    assert str(duckdb.read_csv(csv).to_arrow_table()["v"].to_pylist()) == "[1.5, inf, -inf, nan]"
    assert ast.literal_eval(todict(path, to="python", orient="list")) == {"v": [1.5, math.inf, -math.inf, None]}


@pytest.mark.parametrize("seed", seeds(40))
def test_a_markdown_cell_stays_text(todict, tmp_path, seed):
    rng = random.Random(seed)
    names = [f"{text}{at}" for at, text in enumerate(random_texts(rng, MARKDOWN_PIECES, 3))]
    rows = [random_texts(rng, MARKDOWN_PIECES, 3) for _ in range(100)]
    markdown = todict(written(tmp_path, pa.table(list(map(list, zip(*rows))), names)), to="markdown")
    page = cmarkgfm.github_flavored_markdown_to_html(markdown, Options.CMARK_OPT_UNSAFE | Options.CMARK_OPT_FOOTNOTES)
    cells = [cell.replace("<br>", "\n") for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", page, re.S)]
    assert [cell for cell in cells if "<" in cell] == []
    assert list(map(html.unescape, cells)) == [cell for row in [names, *rows] for cell in row]


@pytest.mark.parametrize("seed", seeds(80))
def test_python_is_what_pandas_prints(todict, tmp_path, seed):
    rng = random.Random(seed)
    frame = random_frame(rng, PLAIN)
    frame["text"] = random_texts(rng, PYTHON_PIECES, len(frame))
    frame.index = random_index(rng, len(frame))
    frame.to_parquet(path := tmp_path / "t.parquet")
    # pandas prints a missing float or text as nan, which is not a literal.
    frame = frame.astype(object).where(frame.notna(), None)
    for orient in ORIENTS:
        assert todict(path, to="python", orient=orient) == str(frame.to_dict(orient))
        assert ast.literal_eval(todict(path, to="python", orient=orient, indent=2)) == frame.to_dict(orient)
    assert todict(path, to="python", orient="values") == str(frame.to_dict("split")["data"])
    pairs = todict(path, ["select", "text", "text AS same"], to="python", orient="map", duplicates="last")
    assert pairs == str(dict(zip(frame["text"], frame["text"])))
    series = ast.literal_eval(todict(path, to="python", orient="series"))
    assert pd.Series(**series["text"]).to_dict() == frame["text"].to_dict()


@pytest.mark.parametrize("seed", seeds(40))
def test_python_evaluates_every_type(todict, tmp_path, seed):
    rng = random.Random(seed)
    source = table(rng, [any_type(rng), rng.choice(list(SCALARS))])

    def evaluated(value):
        if isinstance(value, dict):
            return {evaluated(key): evaluated(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(evaluated, value))
        return float(value) if isinstance(value, Number) else value

    literal = todict(written(tmp_path, source), to="python", orient="list")
    assert ast.literal_eval(literal) == evaluated(columns(source))


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index([2030, 2031], name="year"),
        pd.Index([0.5, 1.5]),
        pd.MultiIndex.from_tuples([("a", 1), ("b", 2)], names=["kind", None]),
    ],
)
def test_python_keeps_column_labels(todict, tmp_path, labels):
    frame = pd.DataFrame([[1, 2], [3, 4]], columns=labels)
    frame.to_parquet(path := tmp_path / "t.parquet")
    for orient in ORIENTS:
        assert todict(path, to="python", orient=orient) == str(frame.to_dict(orient))
