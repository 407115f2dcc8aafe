"""What is timed. Each job is a todict command, and the same work for the peers."""

from dataclasses import dataclass


@dataclass
class Job:
    name: str
    source: str
    flags: tuple[str, ...] = ()
    # The peers run this on the table `self`.
    sql: str = "select * from self"
    # The peers get this clean file where the source is in a form that not all of them can read.
    clean: str | None = None
    # The format that is written. For `json`, todict writes records and the peers write JSON Lines.
    to: str = "json"
    # The peers may give the rows in any order, so only the order of these columns is checked.
    sorted_by: tuple[str, ...] | None = None

    @property
    def peer_source(self):
        return self.clean or self.source


def query(name, flags, sql, **others):
    return Job(name, "mixed.csv", tuple(flags), sql, **others)


def form(name, source, *flags):
    return Job(name, source, flags, clean="mixed.csv")


SCHEMA = """id BIGINT, name STRING, age INT, department STRING, salary DECIMAL(9,2), score DOUBLE, active BOOLEAN,
    joined DATE, email STRING, note STRING"""
FILTER = "name LIKE 'A%' AND department IN ('Sales', 'Finance')"
COMPUTED = "id, upper(name) AS upper_name, age * 12 AS months"

EVERYDAY = [
    Job("CSV", "mixed.csv"),
    Job("JSON Lines", "mixed.jsonl"),
    Job("Parquet", "mixed.parquet"),
    Job("Parquet in 200 parts", "parts/*.parquet"),
    Job("Arrow", "mixed.arrow"),
    Job("Parquet with delta encodings", "delta.parquet"),
    query("`LIKE` and `IN`", ["--where", FILTER], f"select * from self where {FILTER}"),
    query(
        "`--replace age:null=0`",
        ["--replace", "age:null=0"],
        "select id, name, coalesce(age, 0) as age, department, salary, score, active, joined, email, note from self",
    ),
    query("`upper(name)` and `age * 12`", ["--select", COMPUTED], f"select {COMPUTED} from self"),
    form("UTF-16", "utf16.csv"),
    Job("gzip", "mixed.csv.gz"),
    form("Windows-1252", "western.csv", "--quiet"),
    query(
        "`--schema` with DATE and DECIMAL",
        ["--schema", SCHEMA],
        """select id, name, age, department, cast(salary as decimal(9,2)) as salary, score, active,
            cast(joined as date) as joined, email, note from self""",
    ),
    form("`--comment`", "comments.csv", "--comment", "#"),
    form("A space after each comma", "spaced.csv"),
    form("Semicolons and decimal commas", "semicolons.csv"),
    query(
        "`--count-by`, 570,000 groups",
        ["--count-by", "name"],
        'select name, count(*) as "count" from self group by name',
        sorted_by=(),
    ),
    Job("CSV to Arrow", "mixed.csv", to="arrow"),
    Job("CSV to Parquet", "mixed.csv", to="parquet"),
]

RESHAPING = [
    query("Sort", ["--sort", "salary DESC"], "select * from self order by salary desc", sorted_by=("salary",)),
    query(
        "Top ten",
        ["--sort", "salary DESC", "--limit", "10"],
        "select * from self order by salary desc limit 10",
        sorted_by=("salary",),
    ),
    query(
        "A sum by five groups",
        ["--group-by", "department", "--agg", "sum(salary) AS total"],
        "select department, sum(salary) as total from self group by department",
        sorted_by=(),
    ),
    query(
        "Distinct",
        ["--select", "name,department", "--distinct"],
        "select distinct name, department from self",
        sorted_by=(),
    ),
    Job("Parquet to CSV", "mixed.parquet", to="csv"),
    Job("JSON Lines to CSV", "mixed.jsonl", to="csv"),
    Job("Excel, 200,000 rows", "mixed.xlsx"),
]

OTHER_TABLES = [
    Job("JSON array", "mixed.json"),
    Job("CSV, 200 numeric columns", "wide.csv"),
    Job("CSV, long quoted non-ASCII text", "text.csv"),
    Job("Nested JSON Lines", "nested.jsonl"),
    Job("Parquet, doubles and timestamps", "doubles.parquet"),
    Job("Parquet, Zstandard", "zstd.parquet"),
    Job("Parquet, nested", "nested.parquet"),
]

GROUPS = {"Everyday jobs": EVERYDAY, "Reshaping and other formats": RESHAPING, "Other tables": OTHER_TABLES}
JOBS = {job.name: job for jobs in GROUPS.values() for job in jobs}
