@tool
extends EditorPlugin
## Hooks the import of bake folders, and the menu item, into the editor.

const BakeFolder := preload("import/bake_folder.gd")
const SceneBaker := preload("bake/scene_baker.gd")
const MENU_ITEM := "Bake Lighting with lightkiln"

var _gltf: GLTFDocumentExtension = preload("import/gltf_extension.gd").new()
var _post_import: EditorScenePostImportPlugin = preload("import/post_import.gd").new()
var _export: EditorExportPlugin = preload("import/export_plugin.gd").new()
var _is_baking := false
var _is_importing := false


func _enter_tree() -> void:
	GLTFDocument.register_gltf_document_extension(_gltf, true)
	add_scene_post_import_plugin(_post_import)
	add_export_plugin(_export)
	add_tool_menu_item(MENU_ITEM, bake_open_scene)
	if not ProjectSettings.has_setting(SceneBaker.EXECUTABLE_SETTING):
		ProjectSettings.set_setting(SceneBaker.EXECUTABLE_SETTING, "lightkiln")
	ProjectSettings.set_initial_value(SceneBaker.EXECUTABLE_SETTING, "lightkiln")
	ProjectSettings.set_as_basic(SceneBaker.EXECUTABLE_SETTING, true)

	var files := EditorInterface.get_resource_filesystem()
	files.resources_reimporting.connect(_skip_bake_images)
	files.filesystem_changed.connect(_import_changed_bakes, CONNECT_DEFERRED)
	# The first scan is still to come, and under --import there is no other.
	for folder: BakeFolder in BakeFolder.find_all("res://"):
		folder.skip_images()
		if folder.has_changed():
			folder.forget_import()


func _exit_tree() -> void:
	GLTFDocument.unregister_gltf_document_extension(_gltf)
	remove_scene_post_import_plugin(_post_import)
	remove_export_plugin(_export)
	remove_tool_menu_item(MENU_ITEM)
	var files := EditorInterface.get_resource_filesystem()
	files.resources_reimporting.disconnect(_skip_bake_images)
	files.filesystem_changed.disconnect(_import_changed_bakes)


func bake_open_scene() -> void:
	var root := EditorInterface.get_edited_scene_root()
	if _is_baking or root == null or root.scene_file_path.is_empty():
		_tell("A bake is running." if _is_baking else "Open and save a 3D scene first.", EditorToaster.SEVERITY_WARNING)
		return
	_is_baking = true
	_tell("Baking. The Output panel has its progress.", EditorToaster.SEVERITY_INFO)
	var is_done: bool = await SceneBaker.new().bake(root, root.scene_file_path, PackedStringArray())
	_is_baking = false
	if is_done:
		EditorInterface.mark_scene_as_unsaved()
		EditorInterface.get_resource_filesystem().scan()
		_tell("Baked. Save the scene to keep its light.", EditorToaster.SEVERITY_INFO)


func _tell(message: String, severity: EditorToaster.Severity) -> void:
	EditorInterface.get_editor_toaster().push_toast("lightkiln: " + message, severity)


func _skip_bake_images(paths: PackedStringArray) -> void:
	var folders := {}
	for path in paths:
		folders[path.get_base_dir()] = true
	for path: String in folders:
		var folder := BakeFolder.open(path)
		if folder:
			folder.skip_images()


## Godot sees a change of scene.glb by itself, but not one of the files beside it.
func _import_changed_bakes() -> void:
	var files := EditorInterface.get_resource_filesystem()
	if _is_importing or files.is_scanning():
		return
	var scenes := PackedStringArray()
	for folder: BakeFolder in BakeFolder.find_known(files.get_filesystem()):
		if folder.has_changed():
			folder.remember_import()
			scenes.append(folder.scene_path())
	if not scenes.is_empty():
		_is_importing = true
		await get_tree().process_frame
		files.reimport_files(scenes)
		_is_importing = false
