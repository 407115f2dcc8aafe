"""Spells what pyarrow reads as todict's docs say it should be written. Nothing here runs todict."""

import base64
import datetime
import json
import math
from decimal import Decimal

import numpy as np
import pyarrow as pa

DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
DAYS_IN_400_YEARS = 146097


class Number(str):
    """A JSON number with its spelling."""


def dumps(value):
    if isinstance(value, Number):
        return value
    if isinstance(value, dict):
        return "{" + ",".join(f"{dumps(key_text(k))}:{dumps(v)}" for k, v in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ",".join(map(dumps, value)) + "]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def key_text(key):
    return str(key) if isinstance(key, str) else dumps(key)


def date_text(days):
    cycles, rest = divmod(days, DAYS_IN_400_YEARS)
    date = datetime.date(1970, 1, 1) + datetime.timedelta(rest)
    year = date.year + 400 * cycles
    return f"{year:{'04' if 0 <= year <= 9999 else '+07'}}-{date:%m-%d}"


def seconds_text(count, unit):
    seconds, fraction = divmod(count, 10 ** DIGITS[unit])
    return seconds, f".{fraction:0{DIGITS[unit]}}".rstrip("0").rstrip(".")


def time_text(count, unit):
    seconds, fraction = seconds_text(count, unit)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"


def timestamp_text(count, unit, instant):
    days, rest = divmod(count, 86400 * 10 ** DIGITS[unit])
    return f"{date_text(days)}T{time_text(rest, unit)}{'Z' if instant else ''}"


def duration_text(count, unit):
    if count == 0:
        return "PT0S"
    seconds, fraction = seconds_text(abs(count), unit)
    parts = [(seconds // 3600 % 24, "H"), (seconds // 60 % 60, "M")]
    time = "".join(f"{n}{letter}" for n, letter in parts if n)
    time += f"{seconds % 60}{fraction}S" if seconds % 60 or fraction else ""
    days = f"{seconds // 86400}D" if seconds >= 86400 else ""
    return f"{'-' if count < 0 else ''}P{days}{'T' + time if time else ''}"


def float_value(value, bits=64):
    if not math.isfinite(value):
        return None
    narrow = {16: np.float16, 32: np.float32, 64: np.float64}[bits](value)
    return Number(repr(float(np.format_float_scientific(narrow, unique=True))))


def spelled(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if kind == pa.uuid():
        return str(scalar.as_py())
    if pa.types.is_dictionary(kind) or isinstance(kind, pa.BaseExtensionType):
        return spelled(scalar.value)
    if pa.types.is_map(kind):
        return {spelled(entry[0]): spelled(entry[1]) for entry in scalar.values}
    if pa.types.is_struct(kind):
        return {field.name: spelled(scalar[at]) for at, field in enumerate(kind)}
    if isinstance(scalar, pa.ListScalar):
        return [spelled(item) for item in scalar.values]
    if pa.types.is_timestamp(kind):
        return timestamp_text(scalar.value, kind.unit, kind.tz is not None)
    if pa.types.is_date(kind):
        return date_text(scalar.value // (1 if kind == pa.date32() else 86_400_000))
    if pa.types.is_time(kind):
        return time_text(scalar.value, kind.unit)
    if pa.types.is_duration(kind):
        return duration_text(scalar.value, kind.unit)
    value = scalar.as_py()
    if pa.types.is_floating(kind):
        return float_value(float(value), kind.bit_width)
    if isinstance(value, Decimal):
        return Number(f"{value:f}")
    return base64.b64encode(value).decode() if isinstance(value, bytes) else value


def columns(table):
    """The table in the list orient."""
    return {name: [spelled(cell) for cell in column] for name, column in zip(table.column_names, table.columns)}


def python_value(value):
    """A value that pandas or PySpark gives, in a process whose time zone is UTC."""
    if isinstance(value, dict):
        return {python_value(k): python_value(v) for k, v in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [python_value(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int):
        return value
    return None if str(value) in ("<NA>", "NaT") and not isinstance(value, str) else spelled(pa.scalar(value))
