extends SceneTree
## Prints how many probes the scene that follows -- has.


func _initialize() -> void:
	var scene: Node = load(OS.get_cmdline_user_args()[0]).instantiate()
	print("probes: ", scene.get_node("LightmapGI").light_data.probes.points.size())
	scene.free()
	quit()
