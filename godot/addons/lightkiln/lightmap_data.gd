@tool
extends LightmapGIData
## A LightmapGIData that keeps its own copy of its images and probes.
##
## Godot's own class saves what it reads back from the renderer, and under --headless that is nothing.

const FROM_THE_RENDERER: PackedStringArray = ["lightmap_textures", "shadowmask_textures", "probe_data"]

@export_storage var pages: Array[Image]:
	set(images):
		pages = images
		lightmap_textures = _to_textures(images)

@export_storage var shadowmasks: Array[Image]:
	set(images):
		shadowmasks = images
		shadowmask_textures = _to_textures(images)

@export_storage var probes: Dictionary:
	set(data):
		probes = data
		if not data.is_empty():
			set("probe_data", data)


func _validate_property(property: Dictionary) -> void:
	if property.name in FROM_THE_RENDERER:
		property.usage = PROPERTY_USAGE_NONE


func _to_textures(images: Array[Image]) -> Array[TextureLayered]:
	if images.is_empty():
		return []
	var texture := Texture2DArray.new()
	texture.create_from_images(images)
	return [texture]
