@tool
extends EditorPlugin


func _enter_tree() -> void:
	if not OS.get_cmdline_user_args().is_empty():
		_bake(OS.get_cmdline_user_args()[0])


func _bake(path: String) -> void:
	await get_tree().create_timer(1.0).timeout
	while EditorInterface.get_resource_filesystem().is_scanning():
		await get_tree().process_frame
	EditorInterface.open_scene_from_path(path)
	await get_tree().create_timer(1.0).timeout
	for menu: PopupMenu in EditorInterface.get_base_control().find_children("*", "PopupMenu", true, false):
		for item in menu.item_count:
			if menu.get_item_text(item) == "Bake Lighting with lightkiln":
				menu.index_pressed.emit(item)
	while not EditorInterface.get_edited_scene_root().has_node("BakedLight"):
		await get_tree().create_timer(0.5).timeout
	await get_tree().create_timer(1.0).timeout
	EditorInterface.save_scene_as(path, false)
	get_tree().quit()
