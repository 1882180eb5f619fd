// A glTF primitive cut into charts, for its instances to share.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "atlas/atlas.hpp"
#include "scene/back_side.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln {

/// A primitive rebuilt on the vertices of a charted mesh. Its instances share every accessor but the lightmap's UVs.
class ChartedPrimitive {
 public:
  /// What lies on one page.
  struct Part {
    std::uint32_t page = 0;
    Json primitive;
  };

  /// Adds the shared attributes to `document`. The lightmap's UV set is vacated: moved if `keep_old_uvs`, else dropped.
  /// With `back` it is the other side of the source, as Instance::back says.
  ChartedPrimitive(Document& document, Json source, const ChartedMesh& mesh, bool keep_old_uvs, bool back);

  /// Where the old UVs went; `lightmap_set` if nowhere.
  [[nodiscard]] std::size_t moved_set() const { return moved_set_; }

  /// Adds one instance's UVs, and returns a part for each page that its `charts` lie on, in order.
  std::vector<Part> instantiate(const std::vector<vec2>& uv, std::span<const Chart> charts);

 private:
  void carry_attributes(Json& attributes, bool in_morph_target);
  std::size_t indices_of(const std::vector<bool>& chart_selected, bool with_uncharted);

  Document& document_;
  const ChartedMesh& mesh_;
  Json primitive_;
  std::size_t moved_set_;
  bool back_;
  std::optional<BackSide> back_side_;                                          ///< If it is the back, and has normals.
  std::map<std::pair<std::vector<bool>, bool>, std::size_t> index_accessors_;  ///< By indices_of()'s arguments.
};

}  // namespace lightkiln
