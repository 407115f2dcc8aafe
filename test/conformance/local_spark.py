import os
import sys
import tempfile
import time
import warnings

# Spark listens on loopback only, and Python and Java agree on the time zone.
ENVIRONMENT = {"SPARK_LOCAL_IP": "127.0.0.1", "TZ": "UTC", "PYSPARK_PYTHON": sys.executable}
SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.timeType.enabled": "true",
}

os.environ.update(ENVIRONMENT)
time.tzset()
warnings.filterwarnings("ignore", module="pyspark")


def session():
    from pyspark.logger import PySparkLogger
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.master("local[2]").config("spark.sql.warehouse.dir", tempfile.mkdtemp())
    spark = builder.config(map=SETTINGS).config("spark.log.level", "OFF").getOrCreate()
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        PySparkLogger.getLogger(name).disabled = True
    return spark
