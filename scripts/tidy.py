"""Runs clang-tidy on those of the named files that it has not yet passed as they now stand: tidy.py BUILD FILE...

Files that the build compiles as one are checked as one, since most of the time goes on their headers. A pass is
remembered in the user's cache folder, by the hash of the files, of the project's headers that they include, of the
checks and of clang-tidy's version.
"""
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

# Older ones also search the system's headers, which takes them half as long again.
TIDY = "clang-tidy-22"
BUILD = Path(sys.argv[1])
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lightkiln" / "tidy"
INCLUDE_FOLDERS = [Path(name).resolve() for name in ("src", "include", "tests", "shaders", f"{BUILD}/shaders")]
CHECKS = subprocess.check_output([TIDY, "--version"]).split(b"Host")[0] + Path(".clang-tidy").read_bytes()
FOR_WINDOWS = ["--target=x86_64-w64-mingw32", "-std=c++20", "-Isrc", "-DNOMINMAX", "-DWIN32_LEAN_AND_MEAN"]


class Job(NamedTuple):
    file: Path
    sources: list[Path]
    arguments: list[str]
    checks: str = ""


@functools.cache
def includes(file: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', file.read_text(), re.MULTILINE)
    return [*dict.fromkeys(folder / name for name in names for folder in INCLUDE_FOLDERS if (folder / name).exists())]


def fingerprint(job: Job) -> str:
    files = list(job.sources)
    for file in files:
        files += [header for header in includes(file) if header not in files]
    return hashlib.sha256(CHECKS + job.checks.encode() + b"".join(file.read_bytes() for file in files)).hexdigest()


def list_jobs(wanted: set[Path]) -> list[Job]:
    jobs = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        sources = [source for source in includes(file) if source.suffix == ".cpp"] or [file]
        if wanted.isdisjoint(sources):
            continue
        words = shlex.split(entry["command"])
        arguments = ["--", *words[1 : words.index("-o")], "-Wno-error", "-Wno-unknown-warning-option"]
        jobs.append(Job(file, sources, arguments))
        # This check sees only the file that it is given.
        for source in wanted.intersection(sources) - {file}:
            if re.search(r"^ *using [\w:]+;", source.read_text(), re.MULTILINE):
                jobs.append(Job(source, [source], arguments, "-*,misc-unused-using-decls"))
    # The rest are not part of this build.
    mingw = next(Path("/usr/lib/gcc/x86_64-w64-mingw32").glob("*/include/c++"))
    for_windows = ["--", *FOR_WINDOWS, f"-isystem{mingw}", f"-isystem{mingw}/x86_64-w64-mingw32"]
    for_linux = ["--", "-std=c++20", '-DLIGHTKILN_SOURCE_DIR="."', *(f"-I{folder}" for folder in INCLUDE_FOLDERS)]
    rest = wanted.difference(*(job.sources for job in jobs))
    return jobs + [Job(file, [file], for_windows if file.parent.name == "windows" else for_linux) for file in rest]


def passes(job: Job) -> bool:
    stamp = PASSED / fingerprint(job)
    if stamp.exists():
        return True
    options = ["--quiet", "--config-file=.clang-tidy", f"--checks={job.checks}"]
    run = subprocess.run([TIDY, *options, job.file, *job.arguments], capture_output=True, text=True)
    if run.returncode:
        print(run.stdout or run.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> None:
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(not all(list(pool.map(passes, list_jobs({Path(name).resolve() for name in sys.argv[2:]})))))


if __name__ == "__main__":
    main()
