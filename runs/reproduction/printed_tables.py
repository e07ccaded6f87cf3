"""The bundled tables of printed figures."""

import csv

from ...data.cases import CASES
from ...models.reproduction import Figure, precision

FOLDER = CASES["metro"].folder.parent / "published"


def printed_rows(name: str) -> list[dict[str, str]]:
    """As text, which keeps the number of digits printed."""
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def seconds(clock: str) -> int:
    minutes, rest = clock.split(":")
    return 60 * int(minutes) + int(rest)


def out_of_reach(case: str, reason: str) -> list[Figure]:
    """The case's figures in other-papers.csv, all of which need inputs that are not printed."""
    return [_unmatched(row, reason) for row in printed_rows("other-papers") if row["case"] == case]


def _unmatched(row: dict[str, str], reason: str) -> Figure:
    timed = row["unit"] == "min:s"
    printed = str(seconds(row["published"])) if timed else row["published"]
    return Figure(
        row["case"],
        "text" if row["table"] == "text" else f"table {row['table']}",
        ": ".join(filter(None, (row["section"], row["figure"]))),
        float(printed),
        None,
        precision(printed),
        "s" if timed else row["unit"].replace("probability", ""),
        reason=reason,
    )
