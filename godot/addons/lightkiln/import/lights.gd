@tool
extends RefCounted
## Adds the lights that Godot must still draw. The static ones are in the lightmaps and in the probes alike.

const GltfExtension := preload("gltf_extension.gd")
const PHYSICAL_UNITS := "rendering/lights_and_shadows/use_physical_light_units"
## Godot squares the window of a light's range, and the bake does not. A range so much longer is nearest to it.
const RANGE_STRETCH := 1.14
## A light with no range ends where it has fallen to this share of what shows as white.
const FAINTEST := 0.001


static func add_unbaked(root: Node, manifest: Dictionary) -> void:
	var holders := {}
	for node: Node in root.find_children("*"):
		holders[node.get_meta(GltfExtension.MARKS, {}).get("light")] = node
	for index: int in manifest.lights.size():
		var source: Dictionary = manifest.lights[index]
		if source.mobility == "static":
			continue
		var light := _make_light(source, manifest.get("exposure", 1.0))
		if not holders.has(index):
			var direction := to_vector(source.direction)
			var up := Vector3.UP if absf(direction.y) < 0.99 else Vector3.BACK
			light.transform = Transform3D(Basis.looking_at(direction, up), to_vector(source.position))
		holders.get(index, root).add_child(light, true)
		light.owner = root


static func to_vector(values: Array) -> Vector3:
	return Vector3(values[0], values[1], values[2])


## The lux or the candela of a light for each unit of its energy.
static func unit_of(light: Light3D) -> float:
	if not ProjectSettings.get_setting(PHYSICAL_UNITS):
		return PI
	if light is DirectionalLight3D:
		return light.light_intensity_lux
	return light.light_intensity_lumens / (4.0 * PI if light is OmniLight3D else PI)


static func _make_light(source: Dictionary, exposure: float) -> Light3D:
	var light: Light3D
	match source.type:
		"directional":
			light = DirectionalLight3D.new()
		"point":
			light = OmniLight3D.new()
		_:
			light = _make_spot(source.get("inner_angle", 0.0), source.get("outer_angle", 45.0 if source.type == "spot" else 80.0))
	var peak := maxf(source.intensity.max(), 1e-20)
	var color := to_vector(source.intensity) / peak
	light.name = source.name.validate_node_name() if source.name else "Light"
	light.light_color = Color(color.x, color.y, color.z).linear_to_srgb()
	light.light_energy = peak / unit_of(light)
	light.light_bake_mode = Light3D.BAKE_DYNAMIC if source.mobility == "stationary" else Light3D.BAKE_DISABLED
	light.shadow_enabled = source.mobility == "stationary"
	if light is not DirectionalLight3D:
		var reach: float = source.range * RANGE_STRETCH if source.range > 0 else sqrt(peak / PI * exposure / FAINTEST)
		light.set_param(Light3D.PARAM_RANGE, minf(reach, 4096.0))
		light.set_param(Light3D.PARAM_ATTENUATION, 2.0)
	return light


## Godot's cone has another curve, which this makes half as bright at the same angle.
static func _make_spot(inner_degrees: float, outer_degrees: float) -> SpotLight3D:
	var spot := SpotLight3D.new()
	spot.spot_angle = clampf(outer_degrees, 0.1, 89.0)
	var outer := cos(deg_to_rad(spot.spot_angle))
	var half_way := (1.0 - lerpf(outer, cos(deg_to_rad(inner_degrees)), sqrt(0.5))) / (1.0 - outer)
	spot.spot_angle_attenuation = log(clampf(half_way, 0.01, 0.99)) / log(0.5)
	return spot
