@tool
extends EditorScenePostImportPlugin
## Lights an imported bake, once the importer has made its meshes.

const BakeFolder := preload("bake_folder.gd")
const GltfExtension := preload("gltf_extension.gd")
const Lighting := preload("lighting.gd")
const Lights := preload("lights.gd")
const Surroundings := preload("surroundings.gd")


func _post_process(root: Node) -> void:
	for lightmap: LightmapGI in root.find_children("*", "LightmapGI", false):
		if not lightmap.has_meta(GltfExtension.FOLDER):
			continue
		var folder := BakeFolder.open(lightmap.get_meta(GltfExtension.FOLDER))
		Lighting.apply(root, lightmap, folder)
		Lights.add_unbaked(root, folder.manifest)
		Surroundings.add_reflection_probes(root, folder.manifest)
		Surroundings.keep_movers_out_of_probes(root)
		Surroundings.add_sky(root, folder)
		folder.remember_import()
