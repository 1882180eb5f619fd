"""Runs the built lightkiln, cold, and measures it."""
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LIGHTKILN = str(ROOT / "build" / "lightkiln")


@dataclass
class Bake:
    folder: Path
    seconds: float  # Of the whole process.
    busy_cores: float
    peak_megabytes: float
    manifest: dict[str, Any]


def output_of(*arguments: object) -> str:
    run = subprocess.run([LIGHTKILN, *map(str, arguments)], capture_output=True, text=True)
    if run.returncode:
        sys.exit(run.stderr)
    return run.stdout


def bake(scratch: str, scene: Path, *options: str, binary: str = LIGHTKILN) -> Bake:
    """Without the volume, unless the options ask for it."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    command = [binary, "bake", str(scene), "-o", str(folder), "--no-volume", *options]
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(log.read())
    manifest = json.loads((folder / "manifest.json").read_text())
    return Bake(folder, seconds, (usage.ru_utime + usage.ru_stime) / seconds, usage.ru_maxrss / 1024, manifest)
