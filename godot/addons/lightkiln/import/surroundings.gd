@tool
extends RefCounted
## Adds what a bake's surfaces reflect: its sky, and a probe for each room.

const BakeFolder := preload("bake_folder.gd")
const Lighting := preload("lighting.gd")
const Lights := preload("lights.gd")
## Of a room's least side. Godot fades a probe out towards its box, and the walls lie on that.
const MARGIN := 0.02
## The render layer of all that stands still.
const STILL_LAYER := 1 << 19


## Godot's probes take no cube map, so each draws its own, once, from the lightmapped scene. The sky serves outdoors.
static func add_reflection_probes(root: Node, manifest: Dictionary) -> void:
	for source: Dictionary in manifest.get("reflection_probes", []):
		if not source.has("bounds"):
			continue
		var box := Lighting.to_aabb(source.bounds)
		var probe := ReflectionProbe.new()
		probe.name = "Reflections of " + source.name.validate_node_name()
		probe.transform = Transform3D(Basis(Vector3.UP, deg_to_rad(source.rotation)), box.get_center())
		probe.blend_distance = MARGIN * box.get_shortest_axis_size()
		probe.size = box.grow(probe.blend_distance).size
		probe.origin_offset = probe.transform.affine_inverse() * Lights.to_vector(source.position)
		probe.max_distance = 20.0 * box.get_longest_axis_size()
		probe.box_projection = true
		probe.enable_shadows = true
		# The lightmaps have the diffuse light.
		probe.ambient_mode = ReflectionProbe.AMBIENT_DISABLED
		root.add_child(probe, true)
		probe.owner = root


## A probe would otherwise keep the picture of whatever stood beside it at the start.
static func keep_movers_out_of_probes(root: Node) -> void:
	for node: VisualInstance3D in root.find_children("*", "VisualInstance3D"):
		if node is ReflectionProbe:
			node.cull_mask = STILL_LAYER
		elif node is not GeometryInstance3D or node.gi_mode != GeometryInstance3D.GI_MODE_DYNAMIC:
			node.layers |= STILL_LAYER


static func add_sky(root: Node, folder: BakeFolder) -> void:
	var source: Dictionary = folder.manifest.sky
	var material := PanoramaSkyMaterial.new()
	var image: Image
	if source.has("file"):
		image = folder.read_image(source.file)
	elif source.image:
		print("lightkiln: %s is too old to hold its sky's image; bake it again" % folder.path)
		return
	else:
		image = Image.create_empty(1, 1, false, Image.FORMAT_RGBH)
		var peak := maxf(source.color.max(), 1e-20)
		image.fill(Color(source.color[0], source.color[1], source.color[2]) / peak)
		material.energy_multiplier = peak
	material.panorama = ImageTexture.create_from_image(image)

	var environment := Environment.new()
	environment.background_mode = Environment.BG_SKY
	environment.sky = Sky.new()
	environment.sky.sky_material = material
	# The middle of Godot's panorama lies at +Z, and that of the bake's at +X.
	environment.sky_rotation.y = PI / 2.0
	environment.tonemap_mode = Environment.TONE_MAPPER_AGX
	environment.tonemap_exposure = folder.manifest.get("exposure", 1.0)
	var world := WorldEnvironment.new()
	world.name = "Sky"
	world.environment = environment
	root.add_child(world, true)
	world.owner = root
