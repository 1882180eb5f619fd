"""The four kinds of light shaft side by side, with what each adds to a picture's time: shafts.py [PICTURE.png]"""
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from baking import ROOT, bake, output_of

VIEW = ["--eye=-0.6,1.2,-1.6", "--target=-2.6,1.7,2.5", "--fov=70", "--width=480", "--height=300", "--exposure=0.7"]
METHODS = ["march", "radial", "billboards", "extrusion"]


def draw(folder: Path, picture: Path, method: str) -> float:
    """The quickest of three."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        output_of("render", folder, "-o", picture, f"--shafts={method}", *VIEW)
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    pictures = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = bake(
            scratch, ROOT / "scenes" / "house.glb", "--volume", "--texels-per-meter=24", "--sky=2,2.5,3.5"
        ).folder
        plain = draw(folder, Path(scratch, "plain.png"), "none")
        print(f"Without shafts: {plain:.2f} s")
        for method in METHODS:
            picture = Path(scratch, f"{method}.png")
            print(f"{method}: {draw(folder, picture, method) - plain:+.2f} s")
            pictures.append(oiio.ImageBuf(str(picture)).get_pixels(oiio.UINT8))
    sheet = np.vstack([np.hstack(pictures[:2]), np.hstack(pictures[2:])])
    oiio.ImageBuf(sheet).write(sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "build" / "shafts.png"))


if __name__ == "__main__":
    main()
