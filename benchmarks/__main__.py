"""Run the benchmarks, and print medians and ratios."""

import argparse
import json
import os
import platform
import shutil
import sys
import tempfile
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from statistics import mean, median

from sqlalchemy import make_url, text

from benchmarks.catalogue_records import CatalogueMaker
from benchmarks.harness import STOOK, Timing, repository, served, timed
from benchmarks.pages import paired_milliseconds, read_paths, visiting
from benchmarks.records import WORDS, WORDS_IN, Maker
from benchmarks.rules import fifty_rules
from store.database import Database

PARTS = (
    "ingest",
    "start",
    "latency",
    "postgres",
    "formats",
    "catalogues",
    "serving",
    "vocabulary",
    "rules",
    "finding-aid",
    "mets",
    "scale",
)

_LABELS = [word for words in WORDS_IN.values() for word in words[100:2100]]


class Bench:
    def __init__(self, folder: Path, options: argparse.Namespace, base: str, size: float) -> None:
        self.folder, self.options, self.base, self.size = folder, options, base, size
        self.count = options.records
        self.url = f"{base}/{self.count}/0"
        self.timings = defaultdict(list)
        self.terms = self.vocabulary_file(_LABELS)

    def vocabulary_file(self, labels: list[str]) -> Path:
        path = self.folder / f"terms-{len(labels)}.csv"
        path.write_text(
            "label,uri\n"
            + "".join(f"{w},http://example.org/v/{n}\n" for n, w in enumerate(dict.fromkeys(labels)))
        )
        return path

    def contend(self, label: str, name: str, url: str) -> None:
        target = self.folder / "contender"
        target.mkdir()
        command = [sys.executable, "-m", "benchmarks.contenders", name, url, str(target / "out")]
        self.timings[label].append(timed(command))
        shutil.rmtree(target)

    def ingest(
        self,
        label: str,
        url: str,
        items: int,
        prefix: str = "edm",
        db: str = "",
        terms: Path | None = None,
        rules: Path | None = None,
    ):
        """Into an empty store that has a vocabulary, so that everything is on."""
        db = db or self.db(label)
        for old in self.folder.glob(f"{label}.db*"):
            old.unlink()
        timed([*STOOK, "vocabulary", "add", "terms", str(terms or self.terms)], db=db)
        if rules:
            timed([*STOOK, "rules", "add", "rules", str(rules)], db=db)
        options = ["--name", "b", "--data-provider", "Library", "--json"]
        options += ["--prefix", prefix] if url.startswith("http") else []
        timing = timed([*STOOK, "harvest", url, *options], db=db)
        if json.loads(timing.output)["items"]["valid"] != items:
            raise SystemExit(f"{label}: expected {items} valid items, got {timing.output}")
        self.timings[label].append(timing)
        return timing

    def db(self, label: str) -> str:
        return str(self.folder / f"{label}.db")

    def ratio(self, title: str, ours: str, theirs: str, scale: float = 1) -> None:
        """The median of the ratios of the latest pairs, since the machine's speed drifts between rounds."""
        own, other = (self.timings[label][-self.options.repeats :] for label in (ours, theirs))
        ratios = [b.seconds * scale / a.seconds for a, b in zip(own, other, strict=True)]
        print(
            f"{title:58} {median(ratios):6.2f}x   ({min(ratios):.2f} to {max(ratios):.2f}; "
            f"{_usual(own)} against {_usual(other, scale)})",
            flush=True,
        )

    def repeats(self):
        return range(self.options.repeats)

    def part_ingest(self) -> None:
        for _ in self.repeats():
            self.contend("sickle", "sickle", self.url)
            self.memory = self.ingest("sqlite", self.url, self.count).megabytes
            stored = os.path.getsize(self.db("sqlite"))
            self.contend("triples", "triples", f"{self.base}/{self.count // 10}/0")
            self.timings["again"].append(timed([*STOOK, "harvest", "b", "--full"], db=self.db("sqlite")))
            self.contend("limit", "limit", self.url)
        print(f"{self.count:,} EDM records of {self.size:.0f} bytes; peak memory {self.memory:.0f} MB")
        self.ratio("Ingest into SQLite, against Sickle saving a file", "sqlite", "sickle")
        self.ratio("The same, against Sickle + rdflib + rows (a tenth, x10)", "sqlite", "triples", 10)
        self.ratio("Harvest again with nothing changed, against Sickle", "again", "sickle")
        self.ratio("The limit (fetch and parse), against Sickle", "limit", "sickle")
        print(f"{'Store size against the XML harvested':58} {stored / self.count / self.size:6.2f}x")

    def part_latency(self) -> None:
        count = self.count // 5
        for _ in self.repeats():
            self.contend("slow sickle", "sickle", f"{self.base}/{count}/100")
            self.ingest("slow", f"{self.base}/{count}/100", count)
        self.ratio(f"With 100 ms a page ({count:,} records), against Sickle", "slow", "slow sickle")

    def part_postgres(self) -> None:
        if not self.options.postgres:
            return print("PostgreSQL: not measured; give --postgres URL")
        server, name = Database(self.options.postgres), f"stook_bench_{os.getpid()}"
        url = make_url(self.options.postgres).set(database=name).render_as_string(False)
        for _ in self.repeats():
            self.ingest("sqlite", self.url, self.count)
            with server.read() as connection:
                connection.execute(text(f"CREATE DATABASE {name}"))
                try:
                    self.ingest("postgres", self.url, self.count, db=url)
                finally:
                    connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))
        self.ratio("PostgreSQL, against SQLite", "postgres", "sqlite")

    def _in_turn_with_edm(self, shapes: dict[str, tuple[int, int]]) -> dict[str, float]:
        """Ingest so many records and items of each format. Returns the average size of each one's records."""
        with ExitStack() as stack:
            served = {name: stack.enter_context(repository(name, shape[0])) for name, shape in shapes.items()}
            for _ in self.repeats():
                self.ingest("sqlite", self.url, self.count)
                for prefix, (records, items) in shapes.items():
                    self.ingest(prefix, f"{served[prefix][0]}/{records}/0", items, prefix)
        return {prefix: size for prefix, (_, size) in served.items()}

    def part_formats(self) -> None:
        shapes = {"ead": (self.count // 100, self.count), "ese": (self.count, self.count)}
        for prefix in self._in_turn_with_edm(shapes):
            self.ratio(f"{prefix.upper()} items a second, against our EDM rate", prefix, "sqlite")

    def part_catalogues(self) -> None:
        """Each schema gets as many bytes as EDM did, so that the start of the program weighs the same."""
        records = {}
        for prefix in ("lido", "mods", "mets", "marc", "xoai"):
            usual = mean(len(getattr(CatalogueMaker(n), prefix)().encode()) for n in range(100))
            records[prefix] = int(self.count * self.size / usual)
        for prefix, size in self._in_turn_with_edm({name: (n, n) for name, n in records.items()}).items():
            title = f"{prefix.upper()} of {size:,.0f} bytes: MB a second, against EDM"
            self.ratio(title, prefix, "sqlite", records[prefix] * size / (self.count * self.size))

    def part_start(self) -> None:
        self.ingest("small", f"{self.base}/100/0", 100)
        bare = ([sys.executable, "-c", "import sqlalchemy"], "")
        self._time_to_start("stook status, against importing SQLAlchemy", self._status("small"), bare)

    def _status(self, label: str) -> tuple[list[str], str]:
        return [*STOOK, "status"], self.db(label)

    def _time_to_start(self, title: str, *commands: tuple[list[str], str]) -> None:
        rounds = [[timed(command, db=db).seconds for command, db in commands] for _ in range(21)]
        own, other = (median(times) for times in zip(*rounds, strict=True))
        ratio = median(a / b for a, b in rounds)
        print(f"{title:58} {ratio:6.2f}x the time   ({own:.2f} s against {other:.2f} s)", flush=True)

    def part_mets(self) -> None:
        for pages in (50, 5_000, 50_000):
            path = self.folder / "volume.xml"
            path.write_text(CatalogueMaker(1).mets(pages))
            timing = self.ingest("volume", str(path), 1)
            print(
                f"One METS file of {pages:,} pages: {timing.seconds:.1f} s, {timing.megabytes:.0f} MB",
                flush=True,
            )

    def part_serving(self) -> None:
        with served(self.db("sqlite")) as base:
            for _ in self.repeats():
                self.contend("sickle", "sickle", self.url)
                self.contend("served", "sickle", f"{base}/oai")
        self.ratio("Sickle harvesting from Stook, against from memory", "served", "sickle")

    def part_vocabulary(self) -> None:
        terms = self.vocabulary_file(_LABELS + [f"{WORDS[n % 40_000]} {n}" for n in range(494_000)])
        for _ in self.repeats():
            self.ingest("sqlite", self.url, self.count)
            self.ingest("labels", self.url, self.count, terms=terms)
        self.ratio("With 500,000 labels, against 6,000", "labels", "sqlite")

    def part_rules(self) -> None:
        path = self.folder / "rules.toml"
        path.write_text(fifty_rules())
        for _ in self.repeats():
            self.ingest("no-rules", self.url, self.count)
            self.ingest("rules", self.url, self.count, rules=path)
        self.ratio("With 50 rules, against none", "rules", "no-rules")
        trial = timed([*STOOK, "rules", "try", str(path), "--source", "b"], db=self.db("no-rules"))
        print(f"A trial of them on {self.count:,} items: {trial.seconds:.1f} s", flush=True)

    def part_finding_aid(self) -> None:
        for shape in ("flat", "nested"):
            for items in (10_000, 100_000):
                path = self.folder / "aid.xml"
                path.write_text(Maker(1).ead(items, items if shape == "flat" else 10))
                timing = self.ingest("aid", str(path), items)
                print(
                    f"One {shape} finding aid of {items:,} items: {timing.seconds:.1f} s, "
                    f"{timing.megabytes:.0f} MB",
                    flush=True,
                )

    def part_scale(self) -> None:
        count = 10 * self.count
        timing = self.ingest("large", f"{self.base}/{count}/0", count)
        slowdown = timing.seconds / 10 / median(one.seconds for one in self.timings["sqlite"])
        print(
            f"{count:,} records: {timing.seconds:.0f} s, {slowdown:.2f}x the time a record; "
            f"{timing.megabytes:.0f} MB, {timing.megabytes / self.memory:.2f}x"
        )
        with visiting(self.db("sqlite")) as small, visiting(self.db("large")) as large:
            paths = (read_paths(small, self.count), read_paths(large, count))
            for name in paths[0]:
                few, many = paired_milliseconds((small, paths[0][name]), (large, paths[1][name]))
                print(f"  {name:18} {many / few:5.2f}x   ({many:.1f} ms against {few:.1f} ms)", flush=True)
        self.ingest("small", f"{self.base}/100/0", 100)
        self._time_to_start(
            "stook status, against a small store", self._status("large"), self._status("small")
        )


def _usual(timings: list[Timing], scale: float = 1) -> str:
    seconds, cpu = (
        median(getattr(one, name) for one in timings) * scale for name in ("seconds", "cpu_seconds")
    )
    return f"{seconds:.1f} s with {cpu:.1f} s of CPU"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=PARTS[1:], default=PARTS[1:], help="parts to run after the ingest"
    )
    parser.add_argument("--records", type=int, default=50_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--postgres",
        default=os.environ.get("STOOK_TEST_POSTGRES"),
        help="a server on which a database may be made",
    )
    options = parser.parse_args()
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}; "
        f"medians of {options.repeats}"
    )
    served_count = options.records * (10 if "scale" in options.only else 1)
    with tempfile.TemporaryDirectory() as folder, repository("edm", served_count) as (base, size):
        bench = Bench(Path(folder), options, base, size)
        for part in ("ingest", *options.only):
            getattr(bench, "part_" + part.replace("-", "_"))()


if __name__ == "__main__":
    main()
