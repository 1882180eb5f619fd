"""Bakes irradiance / pi with Cycles into a scene.glb's own atlas. cycles.py runs this inside Blender, with a JSON job.

It models what the scenes in scenes/ use: no black surfaces, no glass, and alpha masks.
"""
import json
import math
import sys
import time
from typing import Any

import bpy
import numpy as np

setattr(np, "bool", bool)  # The glTF importer of Blender 3.4 needs this name, which numpy has dropped.


def use_lambert(material: Any) -> None:
    """Replaces the Principled BSDF with its base colour, its emission and its alpha. A single side has a black back."""
    tree = material.node_tree
    principled = tree.nodes["Principled BSDF"]

    def node(kind: str, **copied_inputs: str) -> Any:
        made = tree.nodes.new(kind)
        for name, source_name in copied_inputs.items():
            source = principled.inputs[source_name]
            made.inputs[name].default_value = source.default_value
            for link in source.links:
                tree.links.new(link.from_socket, made.inputs[name])
        return made

    surface, masked = node("ShaderNodeAddShader"), node("ShaderNodeMixShader", Fac="Alpha")
    sided = node("ShaderNodeMixShader")
    sided.inputs["Fac"].default_value = 0
    if material.use_backface_culling:
        tree.links.new(node("ShaderNodeNewGeometry").outputs["Backfacing"], sided.inputs["Fac"])
    for source, target in (
        (node("ShaderNodeBsdfDiffuse", Color="Base Color"), surface.inputs[0]),
        (node("ShaderNodeEmission", Color="Emission", Strength="Emission Strength"), surface.inputs[1]),
        (node("ShaderNodeBsdfTransparent"), masked.inputs[1]),
        (surface, sided.inputs[1]),
        (sided, masked.inputs[2]),
        (masked, tree.nodes["Material Output"].inputs["Surface"]),
    ):
        tree.links.new(source.outputs[0], target)


def set_up(job: dict[str, Any]) -> Any:
    """Returns the image to bake into."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=job["scene"], convert_lighting_mode="RAW")
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    settings = {"max_bounces": job["bounces"], "diffuse_bounces": job["bounces"], "sample_clamp_indirect": 0}
    for name, value in (settings | {"use_adaptive_sampling": False, "use_denoising": False}).items():
        setattr(scene.cycles, name, value)
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = job["sky"]
    for light in bpy.data.lights:
        light.shadow_soft_size = 0
        if light.type == "SUN":
            light.angle = 0
        else:
            light.energy *= 4 * math.pi

    image = bpy.data.images.new("baked", job["width"], job["height"], float_buffer=True)
    for material in bpy.data.materials:
        use_lambert(material)
        target = material.node_tree.nodes.active = material.node_tree.nodes.new("ShaderNodeTexImage")
        target.image = image

    # One object, or Cycles would set the whole scene up again for each.
    bpy.ops.object.select_by_type(type="MESH")
    bpy.context.view_layer.objects.active = bpy.context.selected_objects[0]
    bpy.ops.object.make_single_user(obdata=True)
    bpy.ops.object.join()
    bpy.context.object.data.uv_layers.active_index = 1
    return image


def main() -> None:
    job = json.loads(sys.argv[-1])
    image = set_up(job)
    for samples in job["samples"]:
        bpy.context.scene.cycles.samples = samples
        start = time.perf_counter()
        bpy.ops.object.bake(type="DIFFUSE", pass_filter={"DIRECT", "INDIRECT"}, margin=0)
        seconds = time.perf_counter() - start
        light = np.array(image.pixels).reshape(job["height"], job["width"], 4)[::-1, :, :3]
        np.savez(f"{job['folder']}/cycles_{samples}.npz", light=light, seconds=seconds)


if __name__ == "__main__":
    main()
