"""Saves what Spark gives for the examples and some random expressions, for test/expressions.test.ts.

Run it again after changing examples.sql or expressions.py.
"""

import json
import random
import tempfile
from pathlib import Path

import local_spark
import pyarrow as pa
import pyarrow.parquet as pq
from collecting import collected
from expressions import EXAMPLES, TABLE, expression
from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from spelling import dumps, spelled

FIXTURE = Path(__file__).parent.parent.parent / "fixtures" / "expressions" / "spark.jsonl"
RANDOM_COUNT = 200


def stored(scalar):
    """Dates and timestamps are given as their counts, and floats as text, since JSON has no NaN."""
    if scalar.is_valid and pa.types.is_temporal(scalar.type):
        return scalar.value
    return json.dumps(scalar.as_py()) if scalar.is_valid and pa.types.is_floating(scalar.type) else spelled(scalar)


def answer(frame, sql):
    try:
        result = frame.selectExpr(sql)
        field = result.schema[0]
        values = dumps([collected(row[0], field.dataType) for row in result.collect()])
        return {"sql": sql, "name": field.name, "type": field.dataType.simpleString(), "values": values}
    except (PySparkException, Py4JJavaError):
        return {"sql": sql, "fails": True}


def main():
    spark = local_spark.session()
    spark.conf.set("spark.sql.codegen.wholeStage", "false")
    with tempfile.TemporaryDirectory() as folder:
        pq.write_table(TABLE, path := Path(folder) / "t.parquet")
        frame = spark.read.parquet(str(path))
        table = [
            {
                "name": field.name,
                "type": field.dataType.simpleString(),
                "values": dumps([stored(cell) for cell in TABLE[field.name]]),
            }
            for field in frame.schema
        ]
        rng = random.Random(0)
        generated = [expression(rng, rng.choice("NNSSBBTA"), 2) for _ in range(RANDOM_COUNT)]
        answers = [answer(frame, sql) for sql in EXAMPLES + generated]
    spark.stop()
    FIXTURE.parent.mkdir(exist_ok=True)
    FIXTURE.write_text("".join(json.dumps(line, ensure_ascii=False) + "\n" for line in [table, *answers]), "utf-8")


if __name__ == "__main__":
    main()
