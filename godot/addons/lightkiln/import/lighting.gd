@tool
extends RefCounted
## Gives a loaded bake its lightmaps, its shadowmask and its probes.

const BakeFolder := preload("bake_folder.gd")
const GltfExtension := preload("gltf_extension.gd")
const LightmapData := preload("../lightmap_data.gd")
const BICUBIC_SETTING := "rendering/lightmapping/lightmap_gi/use_bicubic_filter"


static func apply(root: Node, lightmap: LightmapGI, folder: BakeFolder) -> void:
	var pages: Array = folder.manifest.lightmaps
	# The layers of an array have one size, which is at least one pixel even where there are only probes.
	var size := Vector2i.ONE
	for page: Dictionary in pages:
		size = size.max(Vector2i(page.width, page.height))
	if folder.manifest.settings.filter != "bicubic" and ProjectSettings.get_setting(BICUBIC_SETTING):
		print("lightkiln: %s will show seams; bake it with --engine godot, or switch off %s" % [folder.path, BICUBIC_SETTING])
	var data := LightmapData.new()
	data.pages = _read_layers(folder, size, "exr", _to_page)
	var channel := _find_suns_channel(folder.manifest)
	if channel >= 0 and not pages.is_empty():
		data.shadowmasks = _read_layers(folder, size, "shadowmask", _to_shadowmask.bind(channel))
		lightmap.shadowmask_mode = LightmapGIData.SHADOWMASK_MODE_OVERLAY
	data.probes = _read_probes(folder)

	for mesh: MeshInstance3D in root.find_children("*", "MeshInstance3D"):
		var marks: Dictionary = mesh.get_meta(GltfExtension.MARKS, {})
		mesh.visible = mesh.visible and not marks.has("hidden")
		mesh.gi_mode = GeometryInstance3D.GI_MODE_STATIC if marks.has("page") else GeometryInstance3D.GI_MODE_DYNAMIC
		if marks.has("backdrop"):
			_make_backdrop(mesh)
		if marks.has("page"):
			var page: Dictionary = pages[marks.page]
			var share := Vector2(page.width, page.height) / Vector2(size)
			data.add_user(lightmap.get_path_to(mesh), Rect2(Vector2.ZERO, share), marks.page, -1)
	lightmap.remove_meta(GltfExtension.FOLDER)
	lightmap.light_data = data


## From the manifest's low corner and high corner.
static func to_aabb(box: Array) -> AABB:
	return AABB(Vector3(box[0], box[1], box[2]), Vector3(box[3] - box[0], box[4] - box[1], box[5] - box[2]))


static func _read_layers(folder: BakeFolder, size: Vector2i, kind: String, convert: Callable) -> Array[Image]:
	var layers: Array[Image] = []
	for page: Dictionary in folder.manifest.lightmaps:
		var image := folder.read_image(page.files[kind])
		if image == null:
			image = Image.create_empty(1, 1, false, Image.FORMAT_RGBA8)
		image.crop(size.x, size.y)
		layers.append(convert.call(image))
	if layers.is_empty():
		layers.append(Image.create_empty(1, 1, false, Image.FORMAT_RGBE9995))
	return layers


static func _to_page(image: Image) -> Image:
	image.convert(Image.FORMAT_RGBE9995)
	return image


static func _to_shadowmask(image: Image, channel: int) -> Image:
	image.convert(Image.FORMAT_RGBA8)
	var codes := image.get_data().slice(channel)
	codes.resize(codes.size() + channel)
	var shifted := Image.create_from_data(image.get_width(), image.get_height(), false, Image.FORMAT_RGBA8, codes)
	shifted.convert(Image.FORMAT_R8)
	return shifted


## Godot's shadowmask serves its first directional light alone.
static func _find_suns_channel(manifest: Dictionary) -> int:
	for light: Dictionary in manifest.lights:
		if light.type == "directional" and light.mobility != "static":
			return light.get("shadowmask_channel", -1)
	return -1


static func _read_probes(folder: BakeFolder) -> Dictionary:
	var entry: Dictionary = folder.manifest.get("volume", {}).get("exports", {}).get("godot", {})
	if entry.is_empty():
		if folder.manifest.has("volume"):
			print("lightkiln: %s has no probes for moving objects; bake it with --engine godot" % folder.path)
		return {}
	var bytes: Variant = folder.read(entry.file)
	if bytes == null:
		return {}
	var corners := 4 * (int(entry.nodes) + 1)
	var first_corner := 24 * int(entry.nodes)
	var first_light := first_corner + 12 * corners
	return {
		"bounds": to_aabb(entry.bounds),
		"bsp": bytes.slice(0, first_corner).to_int32_array(),
		"points": bytes.slice(first_corner, first_light).to_vector3_array(),
		"sh": bytes.slice(first_light).to_color_array(),
		"tetrahedra": PackedInt32Array(range(corners)),
		"interior": false,
		"baked_exposure": 1.0,
		"lightprobe_hash": 0,
	}


## It shows its own colour, and lets the sun through.
static func _make_backdrop(mesh: MeshInstance3D) -> void:
	mesh.gi_mode = GeometryInstance3D.GI_MODE_DISABLED
	mesh.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	for surface in mesh.mesh.get_surface_count():
		var material := mesh.mesh.surface_get_material(surface) as BaseMaterial3D
		if material == null:
			continue
		material = material.duplicate()
		if material.emission_enabled:
			material.albedo_color = Color.BLACK
		else:
			material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
		mesh.set_surface_override_material(surface, material)
