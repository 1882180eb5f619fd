// Carries a vertex attribute over to a charted mesh.
#pragma once

#include <string_view>

#include "atlas/atlas.hpp"
#include "scene/gltf/elements.hpp"

namespace lightkiln {

/// A glTF attribute of the source, for the charted mesh's vertices. It keeps its type unless there are added vertices
/// to interpolate. Values that are not finite become 0.
Elements carry_attribute(const ChartedMesh& mesh, const Elements& source, std::string_view name, bool in_morph_target);

}  // namespace lightkiln
