@tool
extends GLTFDocumentExtension
## Edits a bake's scene.glb as it loads, so that each of its nodes lies on one page and Godot can read it all.
##
## What a node needs later goes with it as the metadata MARKS.

const BakeFolder := preload("bake_folder.gd")
const MARKS := &"lightkiln"
const FOLDER := &"lightkiln_folder"
const PUNCTUAL := "KHR_lights_punctual"
const UNLIT := "KHR_materials_unlit"


func _import_preflight(state: GLTFState, _extensions: PackedStringArray) -> Error:
	var folder := BakeFolder.open(state.base_path)
	if folder == null or state.filename != folder.manifest.scene.get_basename():
		return ERR_SKIP
	state.set_additional_data(FOLDER, folder.path)
	var gltf := state.json
	_drop_embedded_pages(gltf)
	_mark_nodes(gltf, folder.manifest)
	_split_by_page(gltf, folder.manifest)
	return OK


func _import_node(_state: GLTFState, _gltf_node: GLTFNode, json: Dictionary, node: Node) -> Error:
	if json.has(MARKS):
		node.set_meta(MARKS, json[MARKS])
	return OK


func _import_post(state: GLTFState, root: Node) -> Error:
	var lightmap := LightmapGI.new()
	lightmap.name = "LightmapGI"
	lightmap.set_meta(FOLDER, state.get_additional_data(FOLDER))
	root.add_child(lightmap, true)
	lightmap.owner = root
	return OK


## They come last, and one of each two is a Radiance image, which Godot takes for an error.
func _drop_embedded_pages(gltf: Dictionary) -> void:
	var textures: Array = gltf.get("textures", [])
	var first := textures.size()
	for material: Dictionary in gltf.get("materials", []):
		var extensions: Dictionary = material.get("extensions", {})
		if extensions.has("MOZ_lightmap"):
			first = mini(first, extensions.MOZ_lightmap.index)
			extensions.erase("MOZ_lightmap")
			extensions.erase(UNLIT)
	if first < textures.size():
		gltf.images.resize(textures[first].source)
		textures.resize(first)


func _mark_nodes(gltf: Dictionary, manifest: Dictionary) -> void:
	var nodes: Array = gltf.nodes
	for node: Dictionary in nodes:
		node.get("extensions", {}).erase(PUNCTUAL)
	for index: int in manifest.get("nodes", {}).get("hidden", []):
		_marks_of(nodes[index]).hidden = true
	for index: int in manifest.get("nodes", {}).get("backdrops", []):
		_marks_of(nodes[index]).backdrop = true
	for index: int in manifest.lights.size():
		if manifest.lights[index].has("node"):
			_marks_of(nodes[int(manifest.lights[index].node)]).light = index
	for material: Dictionary in gltf.get("materials", []):
		# glTF's default material is metal, and the bake took it for white paint.
		if material.get("name") == "default" and not material.has("pbrMetallicRoughness"):
			material.pbrMetallicRoughness = {"metallicFactor": 0.0}


## Godot gives a mesh one layer, so the primitives on each further page become a child.
func _split_by_page(gltf: Dictionary, manifest: Dictionary) -> void:
	var pages_by_node := {}
	for surface: Dictionary in manifest.surfaces:
		pages_by_node.get_or_add(int(surface.node), {}).get_or_add(int(surface.lightmap), []).append(surface)
	for index: int in pages_by_node:
		var node: Dictionary = gltf.nodes[index]
		var mesh: Dictionary = gltf.meshes[int(node.mesh)]
		var primitives: Array = mesh.primitives.duplicate()
		var sources := range(primitives.size())
		var pages: Array = pages_by_node[index].keys()
		for page: int in pages:
			var surfaces: Array = pages_by_node[index][page]
			var marks := {"page": page, "source": str(node.get("name", ""))}
			if surfaces[0].get("lod", 0) > 0:
				marks.hidden = true
			var part := mesh.merged({"primitives": []}, true)
			marks.primitives = []
			for surface: Dictionary in surfaces:
				var own := int(surface.primitive)
				sources[own] = int(surface.get("source_primitive", own))
				if page != pages[0]:
					part.primitives.append(primitives[own])
					marks.primitives.append(sources[own])
					primitives[own] = null
					sources[own] = null
			if page == pages[0]:
				_marks_of(node).merge(marks)
			else:
				_add_part(gltf, node, part, marks)
		mesh.primitives = primitives.filter(_is_set)
		_marks_of(node).primitives = sources.filter(_is_set)


func _add_part(gltf: Dictionary, node: Dictionary, mesh: Dictionary, marks: Dictionary) -> void:
	var child := {"name": "%s page %d" % [node.get("name", "Mesh"), marks.page], "mesh": gltf.meshes.size(), MARKS: marks}
	if node.has("skin"):
		child.skin = node.skin
	node.get_or_add("children", []).append(gltf.nodes.size())
	gltf.meshes.append(mesh)
	gltf.nodes.append(child)


func _is_set(value: Variant) -> bool:
	return value != null


func _marks_of(node: Dictionary) -> Dictionary:
	return node.get_or_add(MARKS, {})
