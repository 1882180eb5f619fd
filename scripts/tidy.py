"""Runs clang-tidy on those of the named files that it has not yet passed as they now stand: tidy.py FILE...

A pass is remembered in the user's cache folder, by the hash of the file, of the project's headers that it includes, of
the checks and of clang-tidy's version.
"""
import functools
import hashlib
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lightkiln" / "tidy"
INCLUDE_FOLDERS = [Path(name) for name in ("src", "include", "tests", "shaders", "build/shaders")]
CHECKS = subprocess.check_output(["clang-tidy", "--version"]).split(b"Host")[0] + Path(".clang-tidy").read_bytes()


@functools.cache
def includes(file: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', file.read_text(), re.MULTILINE)
    return [folder / name for name in names for folder in INCLUDE_FOLDERS if (folder / name).exists()]


def fingerprint(source: Path) -> str:
    files = [source]
    for file in files:
        files += [header for header in includes(file) if header not in files]
    return hashlib.sha256(CHECKS + b"".join(file.read_bytes() for file in files)).hexdigest()


def passes(source: Path) -> bool:
    stamp = PASSED / fingerprint(source)
    if stamp.exists():
        return True
    # Two files under tests/ are not part of this build, and borrow a neighbour's flags.
    command = ["clang-tidy", "-p", "build", "--quiet", "--extra-arg=-Wno-error", str(source)]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode:
        print(run.stdout or run.stderr, flush=True)
        return False
    stamp.touch()
    return True


def main() -> None:
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(not all(list(pool.map(passes, map(Path, sys.argv[1:])))))


if __name__ == "__main__":
    main()
