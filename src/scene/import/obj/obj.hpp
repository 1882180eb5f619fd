// assimp reads an OBJ file's geometry, but skips without a word what is not written its way, and loses much of MTL.
#pragma once

#include "lightkiln/observer.hpp"
#include "scene/files/files.hpp"
#include "scene/import/foreign_scene.hpp"

namespace lightkiln {

struct ObjText {
  SharedBytes geometry;                ///< Plain OBJ, whose objects and materials are named by their index below.
  std::vector<std::string> objects;    ///< Groups too.
  std::vector<std::string> materials;  ///< The first is empty, for faces that have none.
  std::vector<std::string> libraries;  ///< What follows each mtllib.
  bool has_colors = false;
};

/// From an OBJ file in any encoding. Refuses a bad vertex by its line.
ObjText tidy_obj(std::string_view bytes, Observer& observer);

/// Gives the scene that assimp made of `obj.geometry` its names, and its materials from their libraries.
void complete_obj(ForeignScene& scene, const ObjText& obj, const std::filesystem::path& file, const SceneFolder& folder,
                  Observer& observer);

}  // namespace lightkiln
