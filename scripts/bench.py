#!/usr/bin/env python3
"""Time reweld beside a file copy and its peers, and print the tables of docs/performance.md.

It builds reweld and its inputs, and needs scripts/requirements.txt installed. Unix only.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SHAPES = ["own", "shared-and-own", "typed", "one-point-list"]
SCHEDULE = "reweld schedule --format csv"
# Each ends with this line of -v.
PHASES = {
    "Scan the input": "scan",
    "Check its tokens, types and GlobalIds": "check the input",
    "Find the sets, read the welds and measure their solids": "read the welds",
    "Plan the sets": "plan the sets",
    "Upgrade, and spell the edits": "writing",
    "Write, and scan what is written": "checking",
    "Read the welds back, and wait for the sync": "",
}
PEERS = {
    "IfcOpenShell open and write": "import ifcopenshell; ifcopenshell.open(source).write(output)",
    "ifcfast `mutate`, one name": (
        "import ifcfast; model = ifcfast.open(source, use_cache=False, write_cache=False);"
        "model.mutate([{'op': 'rename', 'guid': guid, 'name': 'x'}], out_path=output)"
    ),
    "IfcPatch Migrate": (
        "import ifcopenshell, ifcpatch; model = ifcopenshell.open(source);"
        "patched = ifcpatch.execute({'input': source, 'file': model, 'recipe': 'Migrate', 'arguments': ['IFC4X3']});"
        "ifcpatch.write(patched, output)"
    ),
}


@dataclass
class Cost:
    seconds: float
    megabytes: float


def once(command: list[str], output: Path, log: IO[str] | int = subprocess.DEVNULL) -> Cost:
    output.unlink(missing_ok=True)
    os.sync()
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(f"failed: {command}")
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.work: Path = arguments.work
        self.output = self.work / "output.ifc"
        self.work.mkdir(parents=True, exist_ok=True)

    def grown(self, seed: Path, megabytes: int) -> Path:
        if not self.arguments.grow.exists():
            return seed
        path = self.work / f"{seed.stem}-{megabytes}.ifc"
        subprocess.run([sys.executable, self.arguments.grow, seed, str(megabytes), path], check=True)
        return path

    def welds(self, shape: str, count: int) -> Path:
        path = self.work / f"{shape}-{count}.ifc"
        subprocess.run([sys.executable, SHARED / "tools/shapes.py", shape, str(count), path], check=True)
        return path

    def frame(self) -> Path:
        path = self.work / "frame.ifc"
        with path.open("w") as out:
            script = ROOT / "scripts/make_frame.py"
            subprocess.run([sys.executable, script, "--bays=700", "--marks=80"], stdout=out, check=True)
        return path

    def clips(self, welds: int, *flags: str) -> Path:
        path = self.work / f"clips-{welds}{''.join(flags)}.ifc"
        with path.open("w") as out:
            subprocess.run([sys.executable, ROOT / "scripts/make_clips.py", str(welds), *flags], stdout=out, check=True)
        return path

    def cis2(self, megabytes: int, bolts: int) -> Path:
        path = self.work / f"cis2-{bolts}-bolts.stp"
        with path.open("w") as out:
            script = ROOT / "scripts/make_cis2.py"
            subprocess.run([sys.executable, script, str(megabytes), f"--bolts={bolts}"], stdout=out, check=True)
        return path

    def command(self, tool: str, model: Path) -> list[str]:
        source, output = str(model), str(self.output)
        if tool in PEERS:
            with model.open("rb") as file:
                project = re.search(rb"IFCPROJECT\s*\(\s*'(.{22})'", file.read(1 << 23))
            values = (source, output, project[1].decode() if project else "")
            return [sys.executable, "-c", f"source, output, guid = {values!r}; {PEERS[tool]}"]
        if tool == "cp + sync":
            return ["sh", "-c", 'cp "$0" "$1" && sync "$1"', source, output]
        _, verb, *flags = (
            str(self.work / word) if word.endswith((".csv", ".xlsx", ".out")) else word for word in tool.split()
        )
        more = {"migrate": ["-o", output], "weldmap": ["-o", output], "compare": [source]}.get(verb, [])
        return [str(self.arguments.binary), verb, source, *flags, *more]

    def measure(self, jobs: list[tuple[str, Path]]) -> list[Cost]:
        """Median time and highest peak. The jobs take turns, so that a slow spell hits all alike."""
        commands = [self.command(*job) for job in jobs]
        costs: list[list[Cost]] = [[] for _ in jobs]
        for _ in range(self.arguments.runs):
            for command, own in zip(commands, costs, strict=True):
                if sum(cost.seconds for cost in own) < self.arguments.patience:
                    own.append(once(command, self.output))
        return [Cost(statistics.median(c.seconds for c in own), max(c.megabytes for c in own)) for own in costs]

    def compare(self, model: Path, others: list[str]) -> None:
        tools = ["reweld migrate", "cp + sync", *others]
        costs = self.measure([(tool, model) for tool in tools])
        for tool, cost in zip(tools, costs, strict=True):
            name = f"{model.stem}, {model.stat().st_size / 1e6:.0f} MB" if tool == tools[0] else ""
            memory = "" if tool == "cp + sync" else f"{cost.megabytes:.0f}"
            print(f"| {name} | {tool} | {cost.seconds:.3f} | {cost.seconds / costs[1].seconds:.1f} | {memory} |")

    def register(self, model: Path) -> list[str]:
        """The schedule with a register of as many rows: the model's own, and that with other GlobalIds."""
        same, other = self.work / "register.csv", self.work / "renewed.csv"
        # Neither is held in memory here, since this script's peak would count for each job that it starts.
        with same.open("wb") as out:
            subprocess.run([self.arguments.binary, "schedule", model, "--format", "csv"], stdout=out, check=True)
        with same.open("rb") as rows, other.open("wb") as out:
            out.writelines(re.sub(rb"^0", b"1", row) for row in rows)
        return [f"{SCHEDULE} --previous {path.name}" for path in (same, other)]

    def workbook(self, model: Path) -> list[str]:
        """The schedule as a new workbook, and as that workbook edited for a revision of another name."""
        subprocess.run(self.command("reweld schedule -o register.xlsx --force", model), check=True, capture_output=True)
        fresh = "reweld schedule -o next.xlsx --force"
        return [fresh, f"{fresh} --previous register.xlsx --revision B"]

    def migrated(self, model: Path) -> str:
        """The proof of a model's migration."""
        subprocess.run(
            [self.arguments.binary, "migrate", model, "-o", self.work / "proved.out", "--force"],
            check=True,
            capture_output=True,
        )
        return "reweld verify proved.out"

    def growth_of_the_shop(self) -> None:
        """The weld map and the register, on the inputs that are hardest for them."""
        for name, flags in [("clips in a row", []), ("clips that overlap", ["--pitch=0.5"])]:
            self.growth(name, [self.clips(count, *flags) for count in (400, 4_000)], ["reweld weldmap"])
        for name, layout in [("a sheet for each weld", "--beams={count}"), ("crowded welds", "--pitch=0.01")]:
            jobs = []
            for count in (5_000, 50_000):
                old, new = (self.clips(count, layout.format(count=count), f"--ids={ids}") for ids in "01")
                subprocess.run(
                    self.command(f"reweld schedule -o {count}.csv --force", old), check=True, capture_output=True
                )
                jobs.append((f"{SCHEDULE} --previous {count}.csv", new))
            self.print_growth(f"{name}, with new GlobalIds and a register", jobs)

    def phases(self, model: Path) -> dict[str, float]:
        """The median share of each phase that -v prints. Time between two phases counts for the later."""
        shares: dict[str, list[float]] = {name: [] for name in PHASES}
        for _ in range(self.arguments.runs):
            with (self.work / "phases.log").open("w+") as log:
                whole = once(self.command("reweld migrate -v", model), self.output, log).seconds
                log.seek(0)
                text = log.read()
            ends = [
                float(re.findall(rf"([\d.]+)s DEBUG {last}", text)[0]) if last else whole for last in PHASES.values()
            ]
            for name, start, end in zip(PHASES, [0, *ends], ends, strict=False):
                shares[name].append(100 * (end - start) / whole)
        return {name: statistics.median(own) for name, own in shares.items()}

    def growth(self, name: str, pair: list[Path], tools: list[str]) -> None:
        for tool in tools:
            self.print_growth(f"{name}, {tool}", [(tool, model) for model in pair])

    def print_growth(self, name: str, jobs: list[tuple[str, Path]]) -> None:
        small, large = self.measure(jobs)
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        print(
            f"{name}: {small.seconds:.2f} s, and ten times the input {time:.1f} times that, "
            f"in {memory:.1f} times the memory"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    steel, house = (
        SHARED / "corpus/steel/tekla20-stairs-36-welds.ifc",
        SHARED / "corpus/buildings/archicad20-house-ifc4.ifc",
    )
    parser.add_argument("seed", type=Path, nargs="?", default=steel, help="any model")
    parser.add_argument("--patch-seed", type=Path, default=house, help="a model that IfcPatch can finish")
    parser.add_argument("--grow", type=Path, default=SHARED / "tools/grow.py", help="without it, seeds are not grown")
    parser.add_argument("--work", type=Path, default=ROOT / "target/bench", help="takes about 4 GB")
    parser.add_argument("--binary", type=Path, help="instead of building one")
    parser.add_argument("--runs", type=int, default=5, help="of each job")
    parser.add_argument("--patience", type=float, default=15, help="seconds after which a job is not run again")
    arguments = parser.parse_args()
    if not arguments.seed.exists():
        parser.error("name a model as the seed")
    if not arguments.binary:
        subprocess.run(["cargo", "build", "--release", "--locked", "--features", "map"], check=True, cwd=ROOT)
        arguments.binary = ROOT / "target/release/reweld"

    bench, (shell, fast, patch) = Bench(arguments), PEERS
    small, middle, large = (bench.grown(arguments.seed, size) for size in (50, 100, 500))
    shapes = {shape: [bench.welds(shape, 20_000), bench.welds(shape, 200_000)] for shape in SHAPES if SHARED.exists()}
    print("| input | tool | seconds | times a copy | peak MB |\n|---|---|--:|--:|--:|")
    bench.compare(large, ["reweld diff", bench.migrated(large)])
    bench.compare(middle, [shell, fast])
    for bolts in (0, 200):
        bench.compare(bench.cis2(100, bolts), [])
    if arguments.patch_seed.exists():
        bench.compare(bench.grown(arguments.patch_seed, 10), [patch])
    if shapes:
        bench.compare(shapes["own"][1], [SCHEDULE, *bench.register(shapes["own"][1]), "reweld compare", shell, fast])
        # These lie apart, so each is matched by its place.
        apart = shapes["one-point-list"][1]
        bench.compare(apart, [SCHEDULE, *bench.register(apart), *bench.workbook(apart)])
    bench.compare(bench.frame(), ["reweld weldmap"])
    columns = [bench.phases(model) for model in [large, *shapes.get("own", [])[1:]]]
    print("\n| phase | the model | 200,000 welds |\n|---|--:|--:|")
    for name in PHASES:
        print(f"| {name} |", *(f"{column[name]:.0f} % |" for column in columns))
    for name, pair in ({"The model": [small, large]} | shapes).items():
        bench.growth(name, pair, ["reweld migrate", SCHEDULE])
    bench.growth_of_the_shop()


if __name__ == "__main__":
    main()
