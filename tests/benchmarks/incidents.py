"""Times the whole incidents command on logs of 26,000 rows, beside pandas reading them."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.logs import generated_log

from .measure import Table, describe_machine, median_of, real_file, time_command, time_railbalance

_TARGET_SECONDS = 5
_READ = "import sys, pandas; pandas.read_excel(sys.argv[1], sheet_name=None, engine='calamine')"


def add(table, what, path, folder):
    command = "incidents", path, "--train-hours", 1e6, "--out", folder
    ours = median_of(3, lambda: time_railbalance(*command))
    peer = median_of(3, lambda: time_command(sys.executable, "-c", _READ, path))
    met = ours.wall <= _TARGET_SECONDS
    table.add(what, ours, f"{_TARGET_SECONDS} s", met, f"pandas with calamine reads it in {peer}")


def main():
    print(describe_machine("pandas", "python-calamine", "scipy"), end="\n\n")
    table = Table()
    with TemporaryDirectory() as folder:
        path = Path(folder) / "log.xlsx"
        generated_log(3.6e6).head(26_000).to_excel(path, index=False)
        add(table, "`incidents`, 26,000 made-up rows, all used", path, folder)
        what = "`incidents`, Toronto subway 2024, 26,467 rows"
        if real := real_file("incidents/ttc-subway-delay-data-2024.xlsx"):
            add(table, what, real, folder)
        else:
            table.skip(what)
    return int(table.missed)


if __name__ == "__main__":
    sys.exit(main())
