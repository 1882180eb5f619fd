@tool
extends RefCounted
## Writes a scene's static meshes as a GLB, and its lights as a config, in the space of its root.

const BakedLight := preload("../baked_light.gd")
const Lights := preload("../import/lights.gd")
const MOBILITIES := {Light3D.BAKE_STATIC: "static", Light3D.BAKE_DYNAMIC: "stationary"}

var config := {"nodes": {}, "lights": {}}
## The path from the root of each mesh and each light, by its name in the bake.
var sources := {}
var _root: Node
var _flat := Node3D.new()
var _doubts := {}


func write(root: Node, file: String) -> Error:
	_root = root
	_add(root, Transform3D.IDENTITY)
	for doubt: String in _doubts:
		push_warning("lightkiln: %s: %s" % [doubt, ", ".join(PackedStringArray(_doubts[doubt].keys().slice(0, 10)))])
	var document := GLTFDocument.new()
	var state := GLTFState.new()
	var error := ERR_DOES_NOT_EXIST if config.nodes.is_empty() else document.append_from_scene(_flat, state)
	_flat.free()
	return error if error != OK else document.write_to_filesystem(state, file)


func _add(node: Node, place: Transform3D) -> void:
	if node is BakedLight or (node is Node3D and not node.visible):
		return
	if node is Light3D and MOBILITIES.has(node.light_bake_mode):
		_add_light(node, place)
	elif node is GeometryInstance3D and node.gi_mode == GeometryInstance3D.GI_MODE_STATIC:
		_add_geometry(node, place)
	elif node.is_class("GridMap"):
		var placed: Array = node.call("get_meshes")
		for i in range(0, placed.size(), 2):
			_add_obstacle(node, placed[i + 1], place * placed[i])
	for child in node.get_children():
		_add(child, _place_of(child, place) if child is Node3D else place)


func _place_of(node: Node3D, parent_place: Transform3D) -> Transform3D:
	if not node.top_level and node.get_parent() is Node3D:
		return parent_place * node.transform
	return (_root as Node3D).global_transform.affine_inverse() * node.transform if _root is Node3D else node.transform


func _add_geometry(source: GeometryInstance3D, place: Transform3D) -> void:
	if source is MultiMeshInstance3D and source.multimesh and source.multimesh.mesh:
		_add_instances(source, place)
	if source is not MeshInstance3D and not source.is_class("CSGShape3D"):
		return
	var mesh := BakedLight.mesh_of(source)
	if mesh == null or (source is MeshInstance3D and source.skin):
		return
	var copy := _add_mesh(source, mesh, place)
	var settings: Dictionary = config.nodes[str(copy.name)]
	settings.cast_shadows = source.cast_shadow != GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	settings.receive_lightmap = source.cast_shadow != GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
	settings.density_scale = source.gi_lightmap_texel_scale
	for surface in mesh.get_surface_count():
		copy.set_surface_override_material(surface, _exportable(source, BakedLight.material_of(source, surface)))


## From its buffer, since under --headless every instance's own transform is the identity.
func _add_instances(source: MultiMeshInstance3D, place: Transform3D) -> void:
	var many := source.multimesh
	var buffer := many.buffer
	var stride := 12 + 4 * (int(many.use_colors) + int(many.use_custom_data))
	for at in range(0, buffer.size() if many.transform_format == MultiMesh.TRANSFORM_3D else 0, stride):
		var columns: Array[Vector3] = []
		for column in range(at, at + 4):
			columns.append(Vector3(buffer[column], buffer[column + 4], buffer[column + 8]))
		_add_obstacle(source, many.mesh, place * Transform3D(columns[0], columns[1], columns[2], columns[3]))


func _add_obstacle(source: Node, mesh: Mesh, place: Transform3D) -> void:
	_doubt("a GridMap or a MultiMesh casts shadows but gets no baked light; give the lights on it the bake mode Dynamic", source)
	var copy := _add_mesh(source, mesh, place)
	config.nodes[str(copy.name)].receive_lightmap = false
	for surface in mesh.get_surface_count():
		copy.set_surface_override_material(surface, _exportable(source, mesh.surface_get_material(surface)))


func _add_mesh(source: Node, mesh: Mesh, place: Transform3D) -> MeshInstance3D:
	var copy := MeshInstance3D.new()
	copy.name = _name_for(source)
	copy.mesh = mesh
	copy.transform = place
	_flat.add_child(copy)
	copy.owner = _flat
	config.nodes[str(copy.name)] = {}
	return copy


func _exportable(source: Node, material: Material) -> Material:
	if material is BaseMaterial3D:
		return material
	if material:
		_doubt("a shader bounces light as plain grey", source)
	# As Godot draws a mesh with no material.
	var grey := StandardMaterial3D.new()
	grey.albedo_color = Color(0.6, 0.6, 0.6).linear_to_srgb()
	return grey


func _add_light(light: Light3D, place: Transform3D) -> void:
	var color := light.light_color.srgb_to_linear()
	var settings := {
		"type": "directional",
		"mobility": MOBILITIES[light.light_bake_mode],
		"direction": _to_list(-place.basis.z),
		"color": [color.r, color.g, color.b],
		"intensity": light.light_energy * Lights.unit_of(light),
	}
	if light.light_negative or light.light_projector or light.light_indirect_energy != 1.0:
		_doubt("a light's negative, projector and indirect energy are not baked", light)
	if light is DirectionalLight3D:
		if light.sky_mode == DirectionalLight3D.SKY_MODE_SKY_ONLY:
			return
		settings.angular_diameter = light.light_angular_distance
	else:
		var reach := light.get_param(Light3D.PARAM_RANGE)
		var falloff := light.get_param(Light3D.PARAM_ATTENUATION)
		if falloff != 2.0:
			_doubt("a light is baked with an attenuation of 2, as bright as its own at a third of its range", light)
		settings.intensity *= pow(reach / 3.0, 2.0 - falloff)
		settings.merge({"type": "point", "position": _to_list(place.origin), "range": reach / Lights.RANGE_STRETCH, "radius": light.light_size}, true)
		if light is SpotLight3D:
			settings.merge(_cone_of(light), true)
		else:
			settings.erase("direction")
	config.lights[_name_for(light)] = settings


## Half as bright at the same angle as Godot's, as far as glTF's cone can be.
func _cone_of(spot: SpotLight3D) -> Dictionary:
	var outer := cos(deg_to_rad(spot.spot_angle))
	var half_way := 1.0 - pow(0.5, spot.spot_angle_attenuation) * (1.0 - outer)
	var inner := minf(outer + (half_way - outer) * sqrt(2.0), 1.0)
	return {"type": "spot", "outer_angle": spot.spot_angle, "inner_angle": minf(rad_to_deg(acos(inner)), spot.spot_angle)}


## Its own, for the bake's messages, and a number that makes it unique.
func _name_for(source: Node) -> String:
	var unique := "%s %d" % [source.name.validate_node_name(), sources.size()]
	sources[unique] = _root.get_path_to(source)
	return unique


func _doubt(message: String, source: Node) -> void:
	_doubts.get_or_add(message, {})[str(source.name)] = true


func _to_list(vector: Vector3) -> Array:
	return [vector.x, vector.y, vector.z]
