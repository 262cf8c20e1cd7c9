"""Times Taskhaul on generated data, and prints the figures as Markdown tables."""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LOSSLESS = ("ofocus", "onepile", "json")
EXPORTS = ("markdown", "html", "taskpaper", "csv", "ics")
APPS = ("things", "todoist", "taskchampion")  # Generated; the other apps' files are converted.
Row = tuple[str, ...]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float

    def cells(self) -> Row:
        return f"{self.seconds:.3f} s", f"{self.mebibytes:.0f} MiB"


def run(*command: str | Path) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"error: this failed: {' '.join(map(str, command))}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def clear(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()


class Bench:
    """Each table is a method that yields its rows, the heading first."""

    def __init__(self, build: Path, folder: Path, scale: float, runs: int) -> None:
        self.program = build / "taskhaul"
        self.baseline = build / "bench/baseline"
        self.folder = folder
        self.outputs = folder / "outputs"
        self.scale = scale
        self.runs = runs

    def generated(self, size: int, suffix: str) -> Path:
        size = max(int(size * self.scale), 10)
        path = self.folder / f"{size}.{suffix}"
        if not path.exists():
            script = "generate_apps.py" if suffix in APPS else "generate.py"
            # In a process of its own: a child's peak memory starts at its parent's.
            subprocess.run([sys.executable, "-B", ROOT / "bench" / script, path, str(size)],
                           env=os.environ | {"PYTHONPATH": str(ROOT / "samples/sources")},
                           check=True)
        return path

    def derived(self, command: str, source: Path, name: str, *options: str) -> Path:
        path = self.folder / name
        if not path.exists():
            run(self.program, command, source, "-o", path, "--quiet", *options)
        return path

    def measure(self, *command: str | Path) -> Cost:
        """The median time and the highest peak, after one run that warms the file cache."""
        costs = []
        for _ in range(self.runs + 1):
            clear(self.outputs)
            os.sync()  # What earlier runs left to write is no part of this one's time.
            costs.append(run(*command))
        return Cost(statistics.median(cost.seconds for cost in costs[1:]),
                    max(cost.mebibytes for cost in costs))

    def convert(self, source: Path, to: str, *options: str) -> Cost:
        return self.measure(self.program, "convert", source, "-o", self.outputs / f"out.{to}",
                            "--to", to, "--quiet", *options)

    def verify(self, source: Path) -> Cost:
        return self.measure(self.program, "verify", source, "--quiet")

    def jobs(self) -> Iterator[Row]:
        typical = self.generated(3000, "ofocus")
        large = self.generated(100_000, "ofocus")
        workspace = self.generated(100_000, "onepile")
        locked = self.derived("encrypt", workspace, "locked.onepile")
        baselines = {path: self.measure(self.baseline, path).seconds
                     for path in (typical, large, workspace)}

        def row(job: str, plain: Path, cost: Cost) -> Row:
            return (job, *cost.cells(), f"{baselines[plain]:.3f} s",
                    f"{cost.seconds / baselines[plain]:.2f}")

        yield "Job", "Time", "Peak memory", "Baseline", "Time / baseline"
        yield row("Typical `.ofocus` to JSON", typical, self.convert(typical, "json"))
        yield row("Large `.ofocus` to JSON, with history", large, self.convert(large, "json"))
        yield row("Verify it", large, self.verify(large))
        yield row("The same to `.onepile`", large, self.convert(large, "onepile"))
        yield row("Verify the large workspace", workspace, self.verify(workspace))
        yield row("The same, encrypted", workspace, self.verify(locked))
        yield row("The workspace to JSON", workspace, self.convert(workspace, "json"))
        yield row("The workspace to a flat `.ofocus`", workspace,
                  self.convert(workspace, "ofocus", "--flatten"))

    def scaling(self) -> Iterator[Row]:
        def source(size: int, suffix: str) -> Path:
            if suffix != "json":
                return self.generated(size, suffix)
            return self.derived("convert", self.generated(size, "ofocus"), f"tasks-{size}.json")

        yield ("Conversion", "Time for a tenth", "Its memory", "Time for all", "Its memory",
               "Growth in time", "Growth in memory")
        for start in LOSSLESS:
            for end in LOSSLESS:
                small, large = (self.convert(source(n, start), end) for n in (10_000, 100_000))
                yield (f"`{start}` to `{end}`", *small.cells(), *large.cells(),
                       f"{large.seconds / small.seconds:.1f}",
                       f"{large.mebibytes / small.mebibytes:.1f}")

    def exports(self) -> Iterator[Row]:
        large = self.generated(100_000, "ofocus")
        archive = self.convert(large, "json")
        yield "Large `.ofocus` to", "Time", "Peak memory", "Time / JSON's"
        for name in ("json", *EXPORTS):
            cost = archive if name == "json" else self.convert(large, name)
            yield f"`{name}`", *cost.cells(), f"{cost.seconds / archive.seconds:.2f}"

    def apps(self) -> Iterator[Row]:
        """Each input to JSON, beside our own archive of the same items to JSON."""
        yield "100,000 items from", "Time", "Peak memory", "From our archive", "Time / archive's"
        for name in (*APPS, "taskwarrior", "csv", "taskpaper", "ics", "vdir"):
            source = (self.generated(100_000, name) if name in APPS else self.derived(
                "convert", self.generated(100_000, "ofocus"), f"export.{name}", "--to", name))
            archive = self.derived("convert", source, f"from-{name}.json")
            cost, own = self.convert(source, "json"), self.convert(archive, "json").seconds
            yield f"`{name}`", *cost.cells(), f"{own:.3f} s", f"{cost.seconds / own:.2f}"

    def attachments(self) -> Iterator[Row]:
        """Each step reads what the one before wrote, and runs once."""
        source = self.generated(2 * 10**9, "json")
        previous = "json"
        yield "Attachments", "Time", "Peak memory"
        for index, step in enumerate(("ofocus", "onepile", "ofocus --encrypt", "onepile --encrypt",
                                      "json --embed", "json", "markdown")):
            to, *options = step.split()
            output = self.folder / f"step-{index % 2}" / f"out.{to}"
            clear(output.parent)
            cost = run(self.program, "convert", source, "-o", output, "--to", to, "--quiet",
                       *options)
            yield f"`{previous}` to `{step}`", *cost.cells()
            source, previous = output, step


TABLES = {table.__name__: table
          for table in (Bench.jobs, Bench.scaling, Bench.exports, Bench.apps, Bench.attachments)}


def print_table(rows: Iterator[Row]) -> None:
    heading = next(rows)
    print(f"\n| {' | '.join(heading)} |\n|---|{'--:|' * (len(heading) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE",
                        help=f"any of {', '.join(TABLES)}; by default all")
    parser.add_argument("--scale", type=float, default=1,
                        help="1 is 100,000 tasks or blocks and 2 GB of attachments, and needs "
                             "9 GB of disk")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each job")
    parser.add_argument("--build", type=Path, default=ROOT / "build/release",
                        help="the build to measure; the data is made in it, and removed")
    options = parser.parse_args()
    if unknown := sorted(set(options.tables) - set(TABLES)):
        parser.error(f"there is no table {unknown[0]}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")

    os.environ["TASKHAUL_PASSWORD"] = "bench"
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores; "
          f"scale {options.scale:g}; medians of {options.runs} runs.", flush=True)
    with tempfile.TemporaryDirectory(prefix="bench-data-", dir=options.build) as folder:
        bench = Bench(options.build.resolve(), Path(folder), options.scale, options.runs)
        for name in options.tables or TABLES:
            print_table(TABLES[name](bench))


if __name__ == "__main__":
    main()
