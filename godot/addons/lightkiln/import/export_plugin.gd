@tool
extends EditorExportPlugin
## Keeps a bake's raw files out of an exported game, since its imported scene holds them.

const BakeFolder := preload("bake_folder.gd")


func _get_name() -> String:
	return "lightkiln"


func _export_file(path: String, _type: String, _features: PackedStringArray) -> void:
	if path.get_extension() not in ["ktx2", "dds"]:
		return
	var folder := BakeFolder.open(path.get_base_dir())
	if folder and folder.manifest.contents.has(path.get_file()):
		skip()
