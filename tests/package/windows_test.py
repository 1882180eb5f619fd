"""What Windows users expect of lightkiln.exe, under Wine. tests/package/windows sets that up."""
import base64
import json
import os
import pty
import re
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

TOP = Path(os.environ["LIGHTKILN_FOLDER"])
DEVICES = Path(os.environ["WINEPREFIX"]) / "dosdevices"
TOOL = ["wine", str(TOP / "bin/lightkiln.exe")]
QUICK = ["--backend=cpu", "--samples=2", "--texels-per-meter=2", "--volume-cell=1"]
SLOW = ["--backend=cpu", "--quality=reference", "--texels-per-meter=64"]
FLOOR = b"mtllib %s\nv 0 0 0\nv 0 0 1\nv 1 0 1\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n"


class Windows(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copy(TOP / "scenes/cornell-box.glb", self.folder / "box.glb")

    def run_tool(self, *arguments: str, status: int = 0, given: bytes = b"") -> str:
        done = subprocess.run([*TOOL, *arguments], cwd=self.folder, input=given, capture_output=True, timeout=120)
        text = (done.stdout + done.stderr).decode()
        self.assertEqual(done.returncode, status, text)
        return text

    def bake(self, *more: str, scene: str = "box.glb", output: str = "out", status: int = 0) -> str:
        return self.run_tool("bake", scene, "-o", output, *QUICK, *more, status=status)

    def start(self, *command: str) -> "subprocess.Popen[bytes]":
        pipe = subprocess.PIPE
        process = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe))
        self.addCleanup(process.kill)
        return process

    def start_slow_bake(self) -> "subprocess.Popen[bytes]":
        process = self.start(*TOOL, "bake", "box.glb", "-o", "out", *SLOW)
        assert process.stderr
        self.assertTrue(any(b" %" in line for line in process.stderr))
        return process

    def files(self) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in (self.folder / "out").glob("[!.]*")}

    def link(self, name: str, target: Path) -> None:
        (DEVICES / name).parent.mkdir(parents=True, exist_ok=True)
        (DEVICES / name).symlink_to(target)
        self.addCleanup((DEVICES / name).unlink)

    def write_textured_floor(self, folder: Path, texture: str, spelt: bytes) -> None:
        (folder / texture).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(TOP / "docs/images/house.png", folder / texture)
        (folder / "floor.obj").write_bytes(FLOOR % b"floor.mtl")
        (folder / "floor.mtl").write_bytes(b"newmtl a\nKd 1 1 1\nmap_Kd " + spelt + b"\n")

    def use_everything_in(self, folder: Path, spelt: str) -> None:
        """A texture, a sky, a config, the cache, a second bake over the first, and a picture."""
        self.write_textured_floor(folder, "木/床 é.png", "木\\床 é.png".encode())
        self.bake()
        shutil.copy(self.folder / "out/lightmap_0.exr", folder / "небо.exr")
        (folder / "bake.json").write_text(json.dumps({"sky": "небо.exr", "format": ["bc6h"]}))
        cached = []
        for seed in "12":
            more = ["--config", spelt + "bake.json", "--strict", "--seed", seed]
            self.bake(*more, scene=spelt + "floor.obj", output=spelt + "a\\вывод")
            cached.append({*(folder / "a/вывод/.lightkiln-cache").iterdir()})
        self.assertNotEqual(cached[0], cached[1])
        self.assertEqual(len(cached[0]), len(cached[1]))
        self.assertEqual([file.name for file in (folder / "a/вывод").glob(".*")], [".lightkiln-cache"])
        self.assertIn("вывод", self.run_tool("encode", spelt + "a\\вывод", "--format=rgbm"))
        self.run_tool("render", spelt + "a\\вывод", "-o", spelt + "絵.png", "--width=8", "--height=8", "--backend=cpu")
        self.assertTrue((folder / "絵.png").exists())

    def test_paths_in_any_script(self) -> None:
        self.use_everything_in(self.folder / "Ünï 場所 🔥", "Ünï 場所 🔥\\")

    def test_long_paths(self) -> None:
        parts = ["a folder with a long name " + letter * 60 for letter in "abcde"]
        self.use_everything_in(self.folder.joinpath(*parts), "\\".join(parts) + "\\")

    def test_another_drive(self) -> None:
        (self.folder / "drive").mkdir()
        self.link("q:", self.folder / "drive")
        self.use_everything_in(self.folder / "drive", "Q:\\")
        self.bake("--depfile", "out.d", scene="q:/floor.obj", output="Q:\\b")
        self.assertRegex((self.folder / "out.d").read_text(), r"(?i)^Q:/b/manifest.json: \\\n.*\n*  Q:/floor")
        self.assertIn("cannot write here", self.bake(output="R:\\out", status=5))

    def test_a_network_share(self) -> None:
        self.link("unc/server/share", self.folder)
        self.use_everything_in(self.folder / "level", "\\\\server\\share\\level\\")

    def test_the_prefix_for_long_paths(self) -> None:
        self.use_everything_in(self.folder / "level", "\\\\?\\Z:" + str(self.folder).replace("/", "\\") + "\\level\\")

    def test_a_texture_named_in_a_code_page(self) -> None:
        for name, code_page in ("Tür.png", "cp1252"), ("床板.png", "cp932"):
            self.write_textured_floor(self.folder, name, name.encode(code_page))
            self.bake("--strict", scene="floor.obj")
        self.write_textured_floor(self.folder, "wood.png", "fehlt ü.png".encode("cp1252"))
        self.assertIn("fehlt ü.png", self.bake(scene="floor.obj"))

    def test_a_scene_cannot_name_files_outside_its_folder(self) -> None:
        self.write_textured_floor(self.folder / "level", "../secret.png", b"..\\secret.png")
        self.assertIn("secret.png", self.bake("--strict", scene="level\\floor.obj", status=6))
        self.bake("--strict", "--allow-read", ".", scene="level\\floor.obj")

    def test_wildcards(self) -> None:
        for shard in "01":
            self.bake("--shard", shard + "/2", output="parts\\" + shard)
        self.run_tool("merge", "parts\\*", "-o", "out")

    def test_a_folder_takes_one_bake_at_a_time_and_a_kill_frees_it(self) -> None:
        first = self.start_slow_bake()
        self.assertIn("another bake is writing here", self.bake(status=5))
        first.kill()
        first.wait()
        time.sleep(1)
        self.bake()

    def test_ctrl_c_cancels_and_keeps_the_earlier_bake(self) -> None:
        self.bake()
        before = self.files()
        process = self.start_slow_bake()
        process.send_signal(signal.SIGINT)
        self.assertIn(b"cancelled", process.communicate(timeout=30)[1])
        self.assertEqual(process.returncode, 130)
        self.assertEqual(self.files(), before)

    def test_a_file_that_is_open_elsewhere_loses_neither_bake(self) -> None:
        self.bake()
        before = self.files()
        holder = self.start("wine", "cmd", "/c", "(echo held 1>&2 & set /p line=) >>out\\scene.glb")
        assert holder.stderr
        holder.stderr.readline()
        self.assertRegex(self.bake("--seed=1", status=5), r"scene\.glb: .*another program has it open")
        self.assertEqual(self.files(), before)
        holder.communicate(b"\n")
        self.assertIn("up to date", self.bake("--seed=1"))
        self.assertNotEqual(self.files(), before)

    def test_a_read_only_file_is_not_replaced(self) -> None:
        self.bake()
        before = self.files()
        (self.folder / "out/lightmap_0.exr").chmod(0o444)
        self.assertRegex(self.bake("--seed=1", status=5), r"lightmap_0\.exr: .*read-only")
        self.assertEqual(self.files(), before)

    def test_nul_is_written_to(self) -> None:
        self.bake("--depfile", "NUL")
        self.assertEqual(sorted(file.name for file in self.folder.iterdir()), ["box.glb", "out"])

    def test_sample_reads_what_powershell_writes(self) -> None:
        self.bake()
        lines = "0 1 0 0 1 0\r\n0 0.5 0 1 0 0\r\n"
        plain = self.run_tool("sample", "out", given=lines.encode())
        self.assertEqual(len(plain.split()), 6)
        self.assertEqual(self.run_tool("sample", "out", given=lines.encode("utf-16")), plain)

    def test_embree_traces_repeated_meshes(self) -> None:
        """Only a scene with so many copies reaches Embree's AVX code. They make a roof of 32 x 32 m."""
        corners = [(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)]
        tile = [((x + dx) / 16, 0, (z + dz) / 16) for x in range(16) for z in range(16) for dx, dz in corners]
        data = b"".join(struct.pack("<3f", *corner) for corner in tile)
        positions = {"bufferView": 0, "componentType": 5126, "type": "VEC3", "min": [0, 0, 0], "max": [1, 0, 1]}
        roof = {
            "asset": {"version": "2.0"},
            "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
            "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
            "accessors": [positions | {"count": len(tile)}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "nodes": [{"mesh": 0, "translation": [i % 32 - 16, 0, i // 32 - 16]} for i in range(1024)],
            "scenes": [{"nodes": list(range(1024))}],
        }
        (self.folder / "roof.gltf").write_text(json.dumps(roof))
        volume = ["--no-lightmaps", "--volume-bounds=-2,-2,-2,2,2,2", "--volume-samples=1024"]
        self.bake("--sky=1,1,1", "--bounces=0", *volume, scene="roof.gltf")
        light = self.run_tool("sample", "out", given=b"0 -1 0 0 1 0\n0 1 0 0 1 0\n").split()
        self.assertAlmostEqual(float(light[0]), 0, delta=0.05)
        self.assertAlmostEqual(float(light[3]), 1, delta=0.05)

    def test_astc_is_refused_with_the_reason_before_tracing(self) -> None:
        self.assertIn("astcenc", self.run_tool("bake", "box.glb", "-o", "out", *SLOW, "--platform=ios", status=2))

    def test_view_serves_and_keeps_its_port(self) -> None:
        self.bake()
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = str(probe.getsockname()[1])
        server = self.start(*TOOL, "view", "out", "--port", port)
        assert server.stdout
        server.stdout.readline()
        local = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with local.open(f"http://127.0.0.1:{port}/bake/manifest.json") as reply:
            self.assertEqual(reply.read(), self.files()["manifest.json"])
        self.assertIn("cannot be opened", self.run_tool("view", "out", "--port", port, status=2))

    def test_a_console_gets_a_bar_and_text_in_any_script(self) -> None:
        child, terminal = pty.fork()
        if child == 0:
            os.chdir(self.folder)
            os.execvp("wine", [*TOOL, "bake", "box.glb", "-o", "вывод", "--backend=cpu"])
        shown = b""
        try:
            while piece := os.read(terminal, 4096):
                shown += piece
        except OSError:
            os.close(terminal)
        self.assertEqual(os.waitpid(child, 0)[1], 0)
        # Wine's console moves the cursor in place of spaces.
        text = re.sub(r"\x1b\[[?\d;]*[A-Za-z]", " ", shown.decode())
        self.assertRegex(text, r"\[#+ *\] +\d+ +%")
        self.assertIn("вывод", text)
        self.assertNotRegex(text, r"info *: +\d+ +%")


if __name__ == "__main__":
    unittest.main()
