@tool
extends Node3D
## The bake of its parent scene. While it is visible, its lightmapped meshes stand in for the scene's own, with their
## materials, and the lights that were baked are off. It changes nothing that is saved, so deleting it undoes the bake.

const MARKS := &"lightkiln"

## The path from the parent of each mesh that was baked, by the name that it had in the bake.
@export_storage var sources: Dictionary
@export_storage var baked_lights: Array[NodePath]

## Of the lights that it has switched off. A sun that lights no layer still shows in the sky.
var _cull_masks := {}


func _notification(what: int) -> void:
	if what in [NOTIFICATION_ENTER_TREE, NOTIFICATION_VISIBILITY_CHANGED, NOTIFICATION_EDITOR_POST_SAVE]:
		# The nodes that it stands in for may enter the tree after it.
		_follow_visibility.call_deferred()
	elif what in [NOTIFICATION_EXIT_TREE, NOTIFICATION_EDITOR_PRE_SAVE]:
		_stand_in(false)


func _follow_visibility() -> void:
	if is_inside_tree():
		_stand_in(visible)


func _stand_in(is_on: bool) -> void:
	for path in baked_lights:
		var light := get_parent().get_node_or_null(path) as Light3D
		if light and is_on and not _cull_masks.has(light):
			_cull_masks[light] = light.light_cull_mask
			light.light_cull_mask = 0
		elif light and not is_on and _cull_masks.has(light):
			light.light_cull_mask = _cull_masks[light]
			_cull_masks.erase(light)
	for mesh: MeshInstance3D in find_children("*", "MeshInstance3D", true, false):
		var marks: Dictionary = mesh.get_meta(MARKS)
		var source := get_parent().get_node_or_null(sources[marks.source]) as GeometryInstance3D
		RenderingServer.instance_set_layer_mask(mesh.get_instance(), source.layers if source and source.is_visible_in_tree() else 0)
		if source == null:
			continue
		RenderingServer.instance_set_layer_mask(source.get_instance(), 0 if is_on else source.layers)
		if not source.visibility_changed.is_connected(_follow_visibility):
			source.visibility_changed.connect(_follow_visibility, CONNECT_DEFERRED)
		for surface: int in marks.primitives.size() if is_on else 0:
			var material := material_of(source, marks.primitives[surface])
			RenderingServer.instance_set_surface_override_material(mesh.get_instance(), surface, material.get_rid() if material else RID())


## Of a MeshInstance3D or of a tree of CSG shapes.
static func mesh_of(source: GeometryInstance3D) -> Mesh:
	if source is MeshInstance3D:
		return source.mesh
	var meshes: Array = source.call("get_meshes")
	return null if meshes.is_empty() else meshes[1]


static func material_of(source: GeometryInstance3D, surface: int) -> Material:
	var mesh := mesh_of(source)
	if source.material_override or mesh == null or surface >= mesh.get_surface_count():
		return source.material_override
	return source.get_active_material(surface) if source is MeshInstance3D else mesh.surface_get_material(surface)
