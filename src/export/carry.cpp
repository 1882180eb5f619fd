#include "export/carry.hpp"

#include <algorithm>
#include <cmath>
#include <glm/gtc/type_ptr.hpp>
#include <numeric>

namespace lightkiln {
namespace {

/// Joints and identifiers have no value between two others, and weights go with their joints.
bool is_discrete(const Elements& source, std::string_view name) {
  return name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_") ||
         (name.starts_with('_') && source.component != Component::float32 && !source.normalized);
}

Elements with_copied_values(const ChartedMesh& mesh, const Elements& source) {
  std::vector<std::uint32_t> origin(source.count);
  std::iota(origin.begin(), origin.end(), 0);
  for (const AddedVertex& vertex : mesh.added) origin.push_back(origin[vertex.ends[vertex.share > 0.5F ? 1 : 0]]);
  return gather(source, origin);
}

Elements with_mixed_values(const ChartedMesh& mesh, const Elements& source, bool is_direction) {
  const std::size_t width = source.width;
  std::vector<float> values = to_floats(source);
  for (const AddedVertex& vertex : mesh.added) {
    const auto [a, b] = vertex.ends;
    for (std::size_t c = 0; c < width; ++c)
      values.push_back(vertex.between(values[a * width + c], values[b * width + c]));
  }
  // Only now, so that vertices between added ones point the way that the whole triangle interpolated.
  for (std::size_t i = 0; is_direction && i < mesh.added.size(); ++i) {
    float* value = &values[(source.count + i) * width];
    const float length = glm::length(glm::make_vec3(value));
    const float* first_end = &values[mesh.added[i].ends[0] * width];
    for (std::size_t c = 0; c < width; ++c) {
      const bool is_handedness = c == 3;
      value[c] = is_handedness || !std::isnormal(length) ? first_end[c] : value[c] / length;
    }
  }
  return float_elements(std::move(values), width);
}

Elements made_finite(const Elements& elements) {
  if (elements.component != Component::float32) return elements;
  bool finite = true;
  for (std::size_t offset = 0; offset < elements.bytes.size(); offset += sizeof(float)) {
    finite &= std::isfinite(load_unaligned<float>(elements.bytes.data() + offset));
  }
  if (finite) return elements;
  std::vector<float> values = to_floats(elements);
  std::ranges::replace_if(
      values, [](float value) { return !std::isfinite(value); }, 0.F);
  return float_elements(std::move(values), elements.width);
}

Elements with_added_vertices(const ChartedMesh& mesh, const Elements& source, std::string_view name,
                             bool in_morph_target) {
  if (mesh.added.empty()) return source;
  if (is_discrete(source, name)) return with_copied_values(mesh, source);
  return with_mixed_values(mesh, source, !in_morph_target && (name == "NORMAL" || name == "TANGENT"));
}

}  // namespace

Elements carry_attribute(const ChartedMesh& mesh, const Elements& source, std::string_view name, bool in_morph_target) {
  return made_finite(gather(with_added_vertices(mesh, source, name, in_morph_target), mesh.source_vertex));
}

}  // namespace lightkiln
