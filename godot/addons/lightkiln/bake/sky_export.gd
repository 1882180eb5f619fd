@tool
extends RefCounted
## The light of a scene's environment, as keys of a config.

const SIZE := Vector2i(256, 128)
## The middle of Godot's panorama lies at +Z, and that of the bake's at +X.
const PANORAMA_TURN := -90.0


## Any image goes into `file`, an EXR beside the config.
static func describe(environment: Environment, file: String) -> Dictionary:
	if environment == null or environment.ambient_light_source == Environment.AMBIENT_SOURCE_DISABLED:
		return {"sky": [0, 0, 0]}
	if environment.ambient_light_source == Environment.AMBIENT_SOURCE_COLOR:
		return _even(environment.ambient_light_color, environment.ambient_light_energy)
	var energy := environment.background_energy_multiplier
	if ProjectSettings.get_setting("rendering/lights_and_shadows/use_physical_light_units"):
		energy *= environment.background_intensity
	if environment.background_mode != Environment.BG_SKY and environment.ambient_light_source != Environment.AMBIENT_SOURCE_SKY:
		var clear: Color = ProjectSettings.get_setting("rendering/environment/defaults/default_clear_color")
		return _even(environment.background_color if environment.background_mode == Environment.BG_COLOR else clear, energy)

	var material := environment.sky.sky_material if environment.sky else null
	var image: Image
	if material is PanoramaSkyMaterial and material.panorama:
		image = _read_panorama(material.panorama)
		energy *= material.energy_multiplier
	elif material is ProceduralSkyMaterial:
		image = _draw_gradient(material)
		energy *= material.energy_multiplier
	elif material and DisplayServer.get_name() != "headless":
		image = RenderingServer.sky_bake_panorama(environment.sky.get_rid(), 1.0, false, SIZE)
	if image == null or image.save_exr(file) != OK:
		push_warning("lightkiln: the sky is baked as black; only the editor can draw a physical sky or a shader")
		return {"sky": [0, 0, 0]}
	if environment.sky_rotation.x != 0.0 or environment.sky_rotation.z != 0.0:
		push_warning("lightkiln: of the sky's rotation, only that about Y is baked")
	var turn := fmod(rad_to_deg(environment.sky_rotation.y) + PANORAMA_TURN, 360.0)
	return {"sky": file, "sky-intensity": energy, "sky-rotation": turn}


static func _even(color: Color, energy: float) -> Dictionary:
	var light := color.srgb_to_linear() * energy
	return {"sky": [light.r, light.g, light.b]}


static func _read_panorama(texture: Texture2D) -> Image:
	var image := texture.get_image()
	if image == null:
		return null
	image = image.duplicate()
	image.decompress()
	image.clear_mipmaps()
	if image.get_format() in [Image.FORMAT_RGB8, Image.FORMAT_RGBA8]:
		image.srgb_to_linear()
	image.convert(Image.FORMAT_RGBF)
	return image


## Without the sun's disc, which is a light of its own.
static func _draw_gradient(sky: ProceduralSkyMaterial) -> Image:
	var image := Image.create_empty(SIZE.x, SIZE.y, false, Image.FORMAT_RGBF)
	for row in SIZE.y:
		var height := cos(PI * (row + 0.5) / SIZE.y)
		var is_up := height > 0.0
		var pole := sky.sky_top_color if is_up else sky.ground_bottom_color
		var horizon := sky.sky_horizon_color if is_up else sky.ground_horizon_color
		var energy := sky.sky_energy_multiplier if is_up else sky.ground_energy_multiplier
		var nearness := pow(1.0 - absf(height), 0.6 / (sky.sky_curve if is_up else sky.ground_curve))
		image.fill_rect(Rect2i(0, row, SIZE.x, 1), (pole * energy).srgb_to_linear().lerp((horizon * energy).srgb_to_linear(), nearness))
	return image
