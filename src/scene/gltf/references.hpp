// Where glTF keeps indices into its top-level arrays, which are called collections here.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

#include "scene/gltf/document.hpp"

namespace lightkiln {

using JsonVisitor = std::function<void(Json&)>;

/// Visits the values at a path such as "meshes/*/name", where * is every element or member.
void visit_path(Json& root, std::string_view path, const JsonVisitor& visit);

/// Visits the objects in a material, extensions included, that name a texture by "index".
void visit_texture_infos(Json& material, const JsonVisitor& visit);

/// Removes those of them that `doomed` picks.
void erase_texture_infos(Json& material, const std::function<bool(const Json&)>& doomed);

/// Visits every index into `collection` that glTF or a known extension holds.
void visit_references(Json& root, std::string_view collection, const JsonVisitor& visit);

/// Refuses a collection with anything but objects in it, and an index that points at nothing.
void check_references(Json& root);

/// Removes the flagged entries, to which nothing may refer. The last entries, usually our own, move into the gaps, so
/// that the rest keep the indices by which an unknown extension may know them.
void remove_entries(Document& document, const char* collection, std::vector<bool> doomed);

/// Removes all that glTF and the known extensions do not refer to, from one collection after another.
void remove_unused(Document& document, std::initializer_list<const char*> collections);

/// Runs `edit`, then removes the materials, textures and data that it left unused. What was unused before stays: an
/// unknown extension may need it.
void edit_and_sweep(Document& document, const std::function<void()>& edit);

}  // namespace lightkiln
