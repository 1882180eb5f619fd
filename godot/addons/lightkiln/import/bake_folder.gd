@tool
extends RefCounted
## A folder that lightkiln wrote, and what the editor has imported of it.

const BakeFolder := preload("bake_folder.gd")
const MANIFEST := "manifest.json"
const IMAGE_TYPES: PackedStringArray = ["exr", "png", "hdr"]

var path: String
var manifest: Dictionary


## Null unless it holds a whole bake.
static func open(folder_path: String) -> BakeFolder:
	var file := folder_path.path_join(MANIFEST)
	var json := JSON.new()
	if not FileAccess.file_exists(file) or json.parse(FileAccess.get_file_as_string(file)) != OK:
		return null
	if json.data is not Dictionary or not str(json.data.get("generator")).begins_with("lightkiln"):
		return null
	if not json.data.has("scene") or json.data.has("part"):
		return null
	if json.data.format_version > 1:
		push_error("lightkiln: %s is of a later format; update the add-on" % file)
		return null
	var folder := BakeFolder.new()
	folder.path = folder_path
	folder.manifest = json.data
	return folder


## Under a folder on the disk.
static func find_all(top: String) -> Array:
	if FileAccess.file_exists(top.path_join(".gdignore")):
		return []
	var found := [open(top)].filter(is_instance_valid)
	for child in DirAccess.get_directories_at(top):
		if not child.begins_with("."):
			found.append_array(find_all(top.path_join(child)))
	return found


## The same among the files that the editor has scanned, which is quicker.
static func find_known(top: Object) -> Array:
	var found := [open(top.get_path())].filter(is_instance_valid) if top.find_file_index(MANIFEST) >= 0 else []
	for i: int in top.get_subdir_count():
		found.append_array(find_known(top.get_subdir(i)))
	return found


func scene_path() -> String:
	return path.path_join(manifest.scene)


## Null, with an error, if the file is missing or cut short.
func read(file_name: String) -> Variant:
	var file := path.path_join(file_name)
	var bytes := FileAccess.get_file_as_bytes(file)
	if bytes.size() == manifest.contents[file_name].bytes:
		return bytes
	push_error("lightkiln: %s is not the file that its manifest lists; copy the whole bake again" % file)
	return null


func read_image(file_name: String) -> Image:
	# By its place on the disk, since Godot warns that an image under res:// will not be exported.
	return Image.load_from_file(ProjectSettings.globalize_path(path.path_join(file_name))) if read(file_name) else null


## The scene holds what it needs of them, and Godot cannot read the map of charts.
func skip_images() -> void:
	for file_name: String in manifest.contents:
		var sidecar := path.path_join(file_name + ".import")
		if file_name.get_extension() not in IMAGE_TYPES:
			continue
		if not FileAccess.file_exists(sidecar) or "\"skip\"" not in FileAccess.get_file_as_string(sidecar):
			FileAccess.open(sidecar, FileAccess.WRITE).store_string("[remap]\n\nimporter=\"skip\"\n")


func has_changed() -> bool:
	var stamp := _imported(".lightkiln")
	return not FileAccess.file_exists(stamp) or FileAccess.get_file_as_string(stamp) != _fingerprint()


func remember_import() -> void:
	DirAccess.make_dir_recursive_absolute(_imported("").get_base_dir())
	FileAccess.open(_imported(".lightkiln"), FileAccess.WRITE).store_string(_fingerprint())


## The next scan then imports the scene again.
func forget_import() -> void:
	for suffix: String in [".md5", ".scn"]:
		if FileAccess.file_exists(_imported(suffix)):
			DirAccess.remove_absolute(_imported(suffix))


func _fingerprint() -> String:
	return JSON.stringify([manifest.contents, manifest.lights, manifest.sky, manifest.get("reflection_probes")]).md5_text()


## Where Godot keeps what it made of the scene.
func _imported(suffix: String) -> String:
	var is_hidden: bool = ProjectSettings.get_setting("application/config/use_hidden_project_data_directory", true)
	return "res://%s/imported/%s-%s%s" % [".godot" if is_hidden else "godot", manifest.scene, scene_path().md5_text(), suffix]
