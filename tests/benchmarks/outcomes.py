"""Details each model under light floor loads, and prints how much of its concrete is ok, fails or is skipped.

python -m tests.benchmarks.outcomes OUT MODEL...

Each model's schedule and results go to a folder under OUT.
"""

import sys
import time
from collections import Counter
from pathlib import Path
from statistics import mean

from adapters import run
from adapters.cli.executors import tuned_interpreter
from detailing import InputError, Settings

LOADS = Settings.model_validate({"loads": {"imposed_kN_m2": 2, "finishes_kN_m2": 1.5}})


def main(out, paths):
    print("| File | Members | ok | fails | skipped | Share ok | Tenfold | Bars | Clashes | CPU s |")
    print("|---|" + "--:|" * 9)
    shares = []
    for path in paths:
        start = time.process_time()
        try:
            result = run(path, out / path.stem, settings=LOADS, only=["csv"])
        except InputError as error:
            print(f"| {path.stem} | refused: {error} |")
            continue
        members, count = result.members, Counter(member.status for member in result.members)
        shares.append(count["ok"] / len(members))
        cells = [path.stem, len(members), count["ok"], count["fails"], count["skipped"], f"{100 * shares[-1]:.0f} %"]
        cells += [sum(member.status == "fails" and member.utilisation > 10 for member in members)]
        cells += [sum(position.count for position in result.positions)]
        cells += [sum(conflict.kind == "clash" for conflict in result.conflicts), round(time.process_time() - start)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    if shares:
        print(f"\nMean over the {len(shares)} files that hold a structure: {100 * mean(shares):.1f} % ok.")


if __name__ == "__main__":
    with tuned_interpreter():
        main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
