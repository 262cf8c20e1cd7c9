"""Runs clang-tidy on a build's units, skipping those that have passed as they now are.

Usage: python3 scripts/tidy.py BUILD_FOLDER

A pass is remembered in the user's cache folder, under a hash of all that it depends on: the tool,
its settings, the compiler's flags and every file included. So it holds in any clone.
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "taskhaul", "tidy")


@dataclass(frozen=True)
class Unit:
    source: Path
    build: Path
    flags: list[str]

    def key(self) -> str:
        rule = subprocess.check_output(["clang++", *self.flags, "-M", self.source],
                                       cwd=self.build, text=True)
        included = [self.build / name for name in shlex.split(rule.replace("\\\n", " "))[1:]]
        parts = [tool_version(), *self.flags,
                 *(f"{path} {digest(path)}" for path in [*included, ROOT / ".clang-tidy"])]
        return hashlib.sha256("\n".join(parts).replace(str(ROOT), "").encode()).hexdigest()

    def passes(self) -> bool:
        mark = PASSED / self.key()
        if mark.exists():
            return True
        done = subprocess.run(["clang-tidy", "--quiet", "-p", self.build, self.source],
                              capture_output=True, text=True, check=False)
        if done.returncode == 0:
            mark.touch()
            print(f"{self.source.relative_to(ROOT)}: clean", flush=True)
        else:
            print(done.stdout or done.stderr, flush=True)
        return done.returncode == 0


@functools.cache
def tool_version() -> str:
    """Without the line that names this machine's processor."""
    lines = subprocess.check_output(["clang-tidy", "--version"], text=True).splitlines()
    return next(line for line in lines if "version" in line)


@functools.cache
def digest(path: Path) -> str:
    """The same in any clone, although a unit names its sources by their whole paths."""
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def units_of(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_bytes()):
        words = shlex.split(entry["command"])
        units.append(Unit(Path(entry["file"]), build, words[1:words.index("-o")]))
    return units


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    units = units_of(Path(sys.argv[1]).resolve())
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = list(pool.map(Unit.passes, units)).count(False)
    print(f"clang-tidy: {len(units) - failed} of {len(units)} units are clean.")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
