"""Makes the inputs from other apps that converting cannot make: the same ones for the same size.

Usage: generate_apps.py PATH SIZE, with samples/sources on PYTHONPATH. The suffix of PATH says what
to make of SIZE tasks: .things, .taskchampion, or a folder .todoist, whose tasks are all open.
"""

import csv
import json
import sqlite3
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from generate import START, new_id, rng, words

SAMPLES = Path(__file__).resolve().parents[1] / "samples/apps"
TAGS = [f"tag{number}" for number in range(40)]
DATES = ("tomorrow", "every friday at 4pm", "every! 3 days", "4 Jan")


def note() -> str:
    return "\n".join(words(4, 25) for _ in range(rng.randint(1, 4))) * (rng.random() < 0.3)


def times(size: int) -> Iterator[tuple[int, int]]:
    """Each task's number, and when it was made."""
    return enumerate(range(START, START + size * 3600, 3600))


def things(database: sqlite3.Connection, size: int) -> None:
    def day(now: int, chance: float) -> int | None:
        year, month, date, *_ = time.gmtime(now)
        return year << 16 | month << 12 | date << 7 if rng.random() < chance else None

    database.executemany("INSERT INTO TMTag (uuid, title) VALUES (?, ?)", zip(TAGS, TAGS))
    project = None
    for number, now in times(size):
        task, is_project, done = new_id(22), number % 25 == 0, rng.random() < 0.7
        database.execute(
            "INSERT INTO TMTask (uuid, type, title, notes, creationDate, userModificationDate, "
            'status, stopDate, start, startDate, deadline, "index", project) '
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, 1, ?, ?, ?, ?)",
            (task, is_project, words(2, 9), note(), now + rng.random(), now + 1 + rng.random(),
             3 * done, now + 60.5 if done else None, day(now, 0.2), day(now, 0.3), number,
             None if is_project else project))
        project = task if is_project else project
        if rng.random() < 0.5:
            database.execute("INSERT INTO TMTaskTag VALUES (?, ?)", (task, rng.choice(TAGS)))


def taskchampion(database: sqlite3.Connection, size: int) -> None:
    """The log holds the making of each task."""
    for number, now in times(size):
        key = str(uuid.UUID(int=rng.getrandbits(128), version=4))
        task = {"description": words(2, 9), "entry": str(now), "modified": str(now),
                "status": "pending", "project": f"Project {number // 25}"}
        if rng.random() < 0.7:
            task |= {"status": "completed", "end": str(now)}
        if rng.random() < 0.5:
            task[f"tag_{rng.choice(TAGS)}"] = "x"
        if text := note():
            task[f"annotation_{now}"] = text
        stamp = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(now))
        updates = [{"Update": {"uuid": key, "property": name, "old_value": None, "value": value,
                               "timestamp": stamp}} for name, value in task.items()]
        database.execute("INSERT INTO tasks VALUES (?, ?)", (key, json.dumps(task)))
        database.executemany("INSERT INTO operations (data) VALUES (?)", [
            (json.dumps(each),) for each in ("UndoPoint", {"Create": {"uuid": key}}, *updates)])


def todoist(folder: Path, size: int) -> None:
    def date(now: int) -> str:
        whole = time.strftime("%b %d %Y", time.gmtime(now))
        return rng.choice((whole, rng.choice(DATES))) * (rng.random() < 0.3)

    folder.mkdir()
    for first in range(0, size, 250):
        with open(folder / f"Project [{first}].csv", "w", encoding="utf-8", newline="") as file:
            table = csv.writer(file)
            table.writerow("TYPE CONTENT DESCRIPTION PRIORITY INDENT AUTHOR DATE DATE_LANG".split())
            table.writerows(
                ("task", words(2, 9) + f" @{rng.choice(TAGS)}" * (rng.random() < 0.5), note(),
                 rng.choice((1, 2, 4, 4, 4)), rng.choice((1, 1, 2)), "Me (1)", date(now), "en")
                for _, now in times(min(250, size - first)))


def main() -> None:
    path, size = Path(sys.argv[1]), int(sys.argv[2])
    if path.suffix == ".todoist":
        todoist(path, size)
        return
    with closing(sqlite3.connect(path)) as database:
        database.executescript((SAMPLES / f"{path.suffix[1:]}.sql").read_text("utf-8"))
        (things if path.suffix == ".things" else taskchampion)(database, size)
        database.commit()


if __name__ == "__main__":
    main()
