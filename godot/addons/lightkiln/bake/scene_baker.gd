@tool
extends RefCounted
## Bakes a scene with lightkiln, and gives it the result as one child.

const BakedLight := preload("../baked_light.gd")
const BakeFolder := preload("../import/bake_folder.gd")
const GltfExtension := preload("../import/gltf_extension.gd")
const Lighting := preload("../import/lighting.gd")
const SceneExport := preload("scene_export.gd")
const SkyExport := preload("sky_export.gd")
const Surroundings := preload("../import/surroundings.gd")
const EXECUTABLE_SETTING := "lightkiln/executable"


## `root` is in the tree, and is that of the scene in `scene_path`. False, after an error, if it was left as it was.
func bake(root: Node, scene_path: String, options: PackedStringArray) -> bool:
	# Godot neither imports nor exports what lies there.
	var work := ProjectSettings.globalize_path("res://.godot/lightkiln".path_join(scene_path.md5_text()))
	DirAccess.make_dir_recursive_absolute(work)
	var exported := SceneExport.new()
	var error := exported.write(root, work.path_join("input.glb"))
	if error != OK:
		return _fail(scene_path, "it has no visible mesh whose GI mode is Static" if error == ERR_DOES_NOT_EXIST else error_string(error))
	var worlds := root.find_children("*", "WorldEnvironment")
	var config := exported.config
	config.merge(SkyExport.describe(null if worlds.is_empty() else worlds[0].environment, work.path_join("sky.exr")))
	var own_config := scene_path.get_basename() + ".lightkiln.json"
	if FileAccess.file_exists(own_config):
		var own: Variant = JSON.parse_string(FileAccess.get_file_as_string(own_config))
		if own is not Dictionary or own.has("nodes") or own.has("lights"):
			return _fail(own_config, "it must be a JSON object with lightkiln's options, without \"nodes\" and \"lights\"")
		config.merge(own, true)
	FileAccess.open(work.path_join("config.json"), FileAccess.WRITE).store_string(JSON.stringify(config, "\t"))

	var arguments := PackedStringArray(["bake", work.path_join("input.glb"), "-o", work.path_join("bake"), "--engine=godot"])
	var status := await _run(arguments + PackedStringArray(["--config", work.path_join("config.json")]) + options)
	if status < 0:
		return _fail(scene_path, "lightkiln cannot be run; put it on the PATH, or name it in the project setting " + EXECUTABLE_SETTING)
	if status != 0 or not is_instance_valid(root):
		return _fail(scene_path, "lightkiln ended with status %d" % status if status != 0 else "it was closed during its bake")
	return _attach(root, scene_path.get_basename() + ".lightkiln.scn", BakeFolder.open(work.path_join("bake")), exported)


## Prints its output as it comes. Returns its exit status, or -1.
func _run(arguments: PackedStringArray) -> int:
	var executable := _find_executable()
	var process := {} if executable.is_empty() else OS.execute_with_pipe(executable, arguments, false)
	if process.is_empty():
		return -1
	var is_running := true
	while is_running:
		await (Engine.get_main_loop() as SceneTree).create_timer(0.1).timeout
		is_running = OS.is_process_running(process.pid)
		for pipe: FileAccess in [process.stderr, process.stdio]:
			var text := pipe.get_buffer(1 << 16).get_string_from_utf8()
			if not text.is_empty():
				print(text.strip_edges(false))
	return OS.get_process_exit_code(process.pid)


func _find_executable() -> String:
	var wanted := OS.get_environment("LIGHTKILN")
	if wanted.is_empty():
		wanted = ProjectSettings.globalize_path(ProjectSettings.get_setting(EXECUTABLE_SETTING, "lightkiln"))
	var folders := [""] if wanted.get_file() != wanted else Array(OS.get_environment("PATH").split(";" if OS.has_feature("windows") else ":"))
	for folder: String in folders:
		for suffix: String in ["", ".exe"]:
			if FileAccess.file_exists(folder.path_join(wanted + suffix)):
				return folder.path_join(wanted + suffix)
	return ""


func _attach(root: Node, file: String, folder: BakeFolder, exported: SceneExport) -> bool:
	var baked := _load_stand_ins(folder)
	baked.set_script(BakedLight)
	baked.name = "BakedLight"
	baked.set("sources", exported.sources)
	var baked_lights: Array[NodePath] = []
	for light: Dictionary in folder.manifest.lights:
		if light.mobility == "static" and exported.sources.has(light.name):
			baked_lights.append(exported.sources[light.name])
	baked.set("baked_lights", baked_lights)
	var packed := PackedScene.new()
	packed.pack(baked)
	baked.free()
	var error := ResourceSaver.save(packed, file, ResourceSaver.FLAG_COMPRESS)
	if error != OK:
		return _fail(file, error_string(error))

	packed.take_over_path(file)
	for child in root.get_children():
		if child is BakedLight:
			child.free()
	var instance := packed.instantiate(PackedScene.GEN_EDIT_STATE_INSTANCE)
	root.add_child(instance, true)
	instance.owner = root
	return true


## The bake's lightmapped meshes, without materials of their own.
func _load_stand_ins(folder: BakeFolder) -> Node3D:
	var extension := GltfExtension.new()
	if not Engine.is_editor_hint():
		GLTFDocument.register_gltf_document_extension(extension, true)
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	state.handle_binary_image_mode = GLTFState.HANDLE_BINARY_IMAGE_MODE_DISCARD_TEXTURES
	document.append_from_file(folder.scene_path(), state)
	var baked := document.generate_scene(state) as Node3D
	GLTFDocument.unregister_gltf_document_extension(extension)
	for node in baked.find_children("*", "Node3D"):
		if node.get_class() == "ImporterMeshInstance3D":
			node = _to_mesh_instance(node)
		if node is not MeshInstance3D:
			continue
		if not node.get_meta(GltfExtension.MARKS, {}).has("page"):
			node.free()
			continue
		for surface: int in node.mesh.get_surface_count():
			node.mesh.surface_set_material(surface, null)
	Lighting.apply(baked, baked.get_node("LightmapGI"), folder)
	Surroundings.add_reflection_probes(baked, folder.manifest)
	return baked


## The editor leaves this step to its importer.
func _to_mesh_instance(source: ImporterMeshInstance3D) -> MeshInstance3D:
	var mesh := MeshInstance3D.new()
	mesh.name = source.name
	mesh.transform = source.transform
	mesh.mesh = source.mesh.get_mesh()
	mesh.set_meta(GltfExtension.MARKS, source.get_meta(GltfExtension.MARKS, {}))
	source.replace_by(mesh)
	source.free()
	return mesh


func _fail(file: String, cause: String) -> bool:
	push_error("lightkiln: %s: %s" % [file, cause])
	return false
