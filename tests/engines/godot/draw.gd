extends SceneTree
## Draws each of shots.json.

## For a reflection probe to draw and to filter its faces.
const FRAMES := 16

var _drawn: Array[Node]


func _initialize() -> void:
	for shot: Dictionary in JSON.parse_string(FileAccess.get_file_as_string("res://shots.json")):
		await _draw(shot)
	await create_timer(2.0).timeout
	for scene in _drawn:
		scene.free()
	quit()


func _draw(shot: Dictionary) -> void:
	var scene: Node3D = load(shot.scene if shot.has("scene") else "res://%s/scene.glb" % shot.bake).instantiate()
	var camera := Camera3D.new()
	camera.fov = shot.fov
	camera.transform = Transform3D(Basis.looking_at(_vector(shot.target) - _vector(shot.eye)), _vector(shot.eye))
	scene.add_child(camera)
	var environment: Environment = scene.get_node("Sky").environment
	environment.tonemap_mode = Environment.TONE_MAPPER_LINEAR
	environment.tonemap_exposure = shot.exposure
	var is_diffuse: bool = shot.get("options", {}).get("diffuseOnly", false)
	if is_diffuse:
		_make_diffuse(scene)
		environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	RenderingServer.lightmaps_set_bicubic_filter(not shot.get("isBilinear", false))
	for sun: DirectionalLight3D in scene.find_children("*", "DirectionalLight3D"):
		sun.directional_shadow_max_distance = 0.1
	root.add_child(scene)
	camera.make_current()
	await process_frame

	if shot.has("move"):
		scene.find_child(shot.move.node).position = _vector(shot.move.to)
	if shot.has("hide"):
		scene.find_child(shot.hide).hide()
	for frame in 4 if is_diffuse else FRAMES:
		await RenderingServer.frame_post_draw
	root.get_texture().get_image().save_png(shot.file)
	# Freeing it while its pipelines still compile can hang the mobile renderer.
	root.remove_child(scene)
	_drawn.append(scene)


## As `lightkiln render` has every surface.
func _make_diffuse(scene: Node) -> void:
	for probe in scene.find_children("*", "ReflectionProbe", true, false):
		probe.free()
	for mesh: MeshInstance3D in scene.find_children("*", "MeshInstance3D", true, false):
		for surface in mesh.mesh.get_surface_count():
			var material := mesh.get_active_material(surface) as BaseMaterial3D
			if material:
				material.diffuse_mode = BaseMaterial3D.DIFFUSE_LAMBERT
				material.specular_mode = BaseMaterial3D.SPECULAR_DISABLED
				material.normal_enabled = false


func _vector(values: Array) -> Vector3:
	return Vector3(values[0], values[1], values[2])
