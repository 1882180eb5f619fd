extends SceneTree
## Bakes a scene and saves it, without the editor:
##
##     godot --headless -s addons/lightkiln/bake.gd -- res://level.tscn [LIGHTKILN'S OPTIONS]

const SceneBaker := preload("bake/scene_baker.gd")


func _initialize() -> void:
	var arguments := OS.get_cmdline_user_args()
	var path := "" if arguments.is_empty() else ProjectSettings.localize_path(arguments[0])
	if path.get_extension() not in ["tscn", "scn"] or not ResourceLoader.exists(path):
		printerr("lightkiln: name a .tscn or .scn file of this project after --")
		quit(2)
		return
	quit(0 if await _bake(path, arguments.slice(1)) else 1)


func _bake(path: String, options: PackedStringArray) -> bool:
	var packed: PackedScene = load(path)
	# CSG shapes make their meshes in the tree alone. A copy without scripts goes there, so that none of the game runs.
	var scene := packed.instantiate(PackedScene.GEN_EDIT_STATE_MAIN)
	var copy := packed.instantiate()
	var earlier := copy.get_children().filter(_is_bake)
	for node: Node in earlier:
		node.free()
	for node: Node in [copy] + copy.find_children("*", "", true, false):
		node.set_script(null)
	copy.process_mode = Node.PROCESS_MODE_DISABLED
	root.add_child(copy)
	await process_frame
	await process_frame

	var is_done: bool = await SceneBaker.new().bake(copy, path, options)
	if is_done and earlier.is_empty():
		var baked: Node = copy.get_children().filter(_is_bake)[0]
		baked.owner = null
		copy.remove_child(baked)
		scene.add_child(baked, true)
		baked.owner = scene
		is_done = _save(scene, path)
	scene.free()
	return is_done


func _is_bake(node: Node) -> bool:
	return node is SceneBaker.BakedLight


func _save(scene: Node, path: String) -> bool:
	var id := ResourceLoader.get_resource_uid(path)
	var packed := PackedScene.new()
	if packed.pack(scene) != OK or ResourceSaver.save(packed, path) != OK:
		printerr("lightkiln: %s cannot be saved" % path)
		return false
	# Outside the editor Godot saves a scene without the ID that others know it by.
	return id == ResourceUID.INVALID_ID or ResourceSaver.set_uid(path, id) == OK
