"""Updates against cold bakes: update.py [--no-errors] [SPONZA.glb]

Each edit is made to a scene that was baked with default options. Its light is then held against whole bakes in the same
layout, and a picture of the edit against those of cold bakes, each with other seeds.
"""
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
from numpy.typing import NDArray

from baking import LIGHTKILN, ROOT, output_of
from generated import rooms
from glb import Glb

Light = NDArray[np.float64]
Edit = Callable[[Glb], None]
SEEDS = 4
ALLOWED = 0.04


@dataclass
class Trial:
    name: str
    edit: Edit
    camera: list[str]  # Options of render that show the edit.


@dataclass
class Level:
    name: str
    make: Callable[[], Glb]
    options: list[str]
    trials: list[Trial]


def move(name: str, *step: float) -> Edit:
    def edit(glb: Glb) -> None:
        node = glb.find(name)
        node["translation"] = np.add(node.get("translation", (0, 0, 0)), step).tolist()

    return edit


def brighten(name: str, factor: float) -> Edit:
    def edit(glb: Glb) -> None:
        number = glb.find(name)["extensions"]["KHR_lights_punctual"]["light"]
        glb.document["extensions"]["KHR_lights_punctual"]["lights"][number]["intensity"] *= factor

    return edit


def sponza_with_lamps(path: Path) -> Glb:
    """Eight lamps in its lower arcades."""
    glb = Glb.load(path)
    for k, (x, z) in enumerate((x, z) for x in (-9, -3, 3, 9) for z in (-4.3, 3.8)):
        glb.light(f"lamp {k}", "point", (1, 0.7, 0.4), 0.5, (x, 2, z))
    return glb


def levels(sponza: Path | None) -> Iterator[Level]:
    trials = [
        Trial("A chair moves", move("chair 2 2", 1, 0, 0.3), ["--camera=room"]),
        Trial("A lamp doubles", brighten("lamp 2 2", 2), ["--camera=room"]),
    ]
    yield Level("36 rooms", rooms, [], trials)
    if sponza:
        vase = move("sponza_sponza_372_65961", 0.8, 0, 3)
        trials = [
            Trial("A vase moves into the sun", vase, ["--eye=7,1.7,0.8", "--target=1.6,0.4,-0.5"]),
            Trial("A lamp doubles", brighten("lamp 4", 2), ["--eye=8,1.7,-4.3", "--target=2,1.2,-4.5"]),
        ]
        light = ["--sun=0.2,-0.95,0.2,20", "--sky=2,2.5,3"]
        yield Level("Sponza", partial(sponza_with_lamps, sponza), light, trials)


def timed_bake(scene: Path, folder: Path, *options: str) -> float:
    start = time.perf_counter()
    output_of("bake", scene, "-o", folder, "--backend=cpu", *options)
    return time.perf_counter() - start


def read_points(folder: Path) -> Light:
    """A point is the mean of 4 x 4 texels of one chart, which a denoiser has hardly told apart."""
    points = []
    for page in json.loads((folder / "manifest.json").read_text())["lightmaps"]:
        shape = (page["height"] // 4, 4, page["width"] // 4, 4, -1)
        light = oiio.ImageBuf(str(folder / page["files"]["exr"])).get_pixels(oiio.FLOAT).reshape(shape)
        charts = oiio.ImageBuf(str(folder / page["files"]["charts"])).get_pixels(oiio.UINT32).reshape(shape)
        low, high = charts.min(axis=(1, 3, 4)), charts.max(axis=(1, 3, 4))
        points.append(light.mean(axis=(1, 3))[(low == high) & (high != 0xFFFFFFFF)])
    return np.array(np.concatenate(points), dtype=float)


def read_pixels(folder: Path, camera: list[str]) -> Light:
    picture = folder / "picture.exr"
    output_of("render", folder, "-o", picture, "--view=light", "--width=640", "--height=360", "--antialias=1", *camera)
    return np.array(oiio.ImageBuf(str(picture)).get_pixels(oiio.FLOAT)[..., :3].reshape(-1, 3), dtype=float)


def describe_error(light: Light, others: Light) -> str:
    """The mean distance from the others' mean; and how many points are over 4 % farther than any of the others is."""
    mean = others.mean(axis=0)
    level = mean.sum(axis=1) + 0.01 * np.median(mean.sum(axis=1))
    off = abs(light - mean).sum(axis=1) / level
    noise = abs(others - mean).sum(axis=2).max(axis=0) / level
    return f"{100 * off.mean():.2f} %, {np.count_nonzero(off > ALLOWED + 3 * noise)} of {len(off)}"


def measure_errors(level: Level, camera: list[str], scene: Path, updated: Path, cold: Path) -> list[str]:
    """The update's and a whole bake's in the kept layout; then the update's and a cold bake's in the picture."""
    points = [read_points(updated)]
    pixels = [read_pixels(folder, camera) for folder in (updated, cold)]
    for seed in range(1, SEEDS + 1):
        options = ["--no-volume", f"--seed={seed}", *level.options]
        timed_bake(scene, updated, "--update", *options)
        points.append(read_points(updated))
        if len(pixels) <= SEEDS:
            timed_bake(scene, other := cold.with_suffix(f".{seed}"), *options)
            pixels.append(read_pixels(other, camera))
    return [describe_error(light, np.array(bakes[2:])) for bakes in (points, pixels) for light in bakes[:2]]


def measure(level: Level, with_errors: bool, scratch: Path) -> None:
    scene = scratch / "level.glb"
    level.make().save(scene)
    timed_bake(scene, scratch / "first", *level.options)
    for number, trial in enumerate(level.trials):
        trial.edit(glb := level.make())
        glb.save(scene)
        updated = Path(shutil.copytree(scratch / "first", scratch / f"update{number}"))
        cold_seconds = timed_bake(scene, cold := scratch / f"cold{number}", *level.options)
        seconds = timed_bake(scene, updated, "--update", *level.options)
        update = json.loads((updated / "manifest.json").read_text())["update"]
        shares = [f"{100 * update[share]:.1f} %" for share in ("texel_share", "probe_share")]
        times = [f"{cold_seconds:.1f}", f"{seconds:.1f}", f"{cold_seconds / seconds:.1f}x"]
        errors = measure_errors(level, trial.camera, scene, updated, cold) if with_errors else [""] * 4
        print("|", " | ".join([level.name, trial.name, *shares, *times, *errors]), "|", flush=True)


def watch_house(scratch: Path) -> None:
    """From a save to the next manifest in the folder, and to the one after it."""
    scene, folder = scratch / "house.glb", scratch / "watched"
    (glb := Glb.load(ROOT / "scenes" / "house.glb")).save(scene)

    def wait_for(is_wanted: Callable[[str], bool]) -> tuple[str, float]:
        while True:
            try:
                if is_wanted(text := (folder / "manifest.json").read_text()):
                    return text, time.perf_counter()
            except FileNotFoundError:
                pass
            time.sleep(0.01)

    def is_finished(text: str) -> bool:
        return "rough" not in json.loads(text)

    command = [LIGHTKILN, "bake", str(scene), "-o", str(folder), "--backend=cpu", "--watch"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as watcher:
        last, _ = wait_for(is_finished)
        for name, edit in {
            "A chair moves by 10 cm": move("chair 3", 0.1, 0, 0),
            "It moves by 60 cm": move("chair 3", 0.3, 0, 0.5),
            "The lamp doubles": brighten("lamp", 2),
            "The sun doubles": brighten("sun", 2),
        }.items():
            edit(glb)
            glb.save(scene)
            start = time.perf_counter()
            _, rough = wait_for(last.__ne__)
            last, finished = wait_for(is_finished)
            share = json.loads(last)["update"]["texel_share"]
            print(f"| {name} | {100 * share:.0f} % | {rough - start:.1f} | {finished - start:.1f} |", flush=True)
        watcher.terminate()


def main() -> None:
    paths = [Path(word) for word in sys.argv[1:] if word != "--no-errors"]
    print("| Scene | Edit | Texels | Probes | Cold seconds | Update | Sooner ", end="")
    print("| The update's error | A whole bake's | The update's in the picture | A cold bake's |")
    print("|---" * 11 + "|")
    for level in levels(paths[0] if paths else None):
        with tempfile.TemporaryDirectory() as scratch:
            measure(level, "--no-errors" not in sys.argv, Path(scratch))
    print("\n| In the house, watched | Texels | Seconds to rough light | To the finished |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        watch_house(Path(scratch))


if __name__ == "__main__":
    main()
