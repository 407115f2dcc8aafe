"""Spells what PySpark collects. Python's datetime and float do not say which type they came from."""

import json

import pyarrow as pa
from pyspark.sql import types
from spelling import dumps, python_value, spelled


def collected(value, kind):
    if value is None:
        return None
    if isinstance(kind, types.StructType):
        return {field.name: collected(value[field.name], field.dataType) for field in kind}
    if isinstance(kind, types.ArrayType):
        return [collected(item, kind.elementType) for item in value]
    if isinstance(kind, types.MapType):
        return {collected(key, kind.keyType): collected(item, kind.valueType) for key, item in value.items()}
    if isinstance(kind, types.FloatType):
        return spelled(pa.scalar(value, pa.float32()))
    if isinstance(kind, types.VariantType):
        return json.loads(value.toJson())
    return python_value(value) + "Z" if isinstance(kind, types.TimestampType) else python_value(value)


def records(frame):
    return dumps([collected(row.asDict(recursive=True), frame.schema) for row in frame.collect()])


def parsed(text):
    """PySpark loses the order of a map's keys, so objects are compared as sets. Numbers keep their spelling."""
    return json.loads(text, parse_float=lambda digits: ("float", digits))
