#include "scout/haunts.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "inspect/surroundings.hpp"
#include "scout/glances.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t glance_count = 1U << 15U;
constexpr std::uint32_t rays_around = 8;
/// In viewing distances. Farther things change the light slowly.
constexpr float reach_around = 3;
/// Surfaces whose normals agree more than this are one ground.
constexpr float ground_agreement = 0.6F;
constexpr double aloft_weight = 0.25;
/// A lamp's light changes fastest of all.
constexpr double lamp_weight = 8;

double weight_of(const LitFaces& faces, const Glance& glance, std::uint32_t index) {
  const float near = viewing_distance(faces.surfaces());
  bool is_among_things = false;
  vec3 first(0);
  for (std::uint32_t k = 0; k < rays_around && !is_among_things; ++k) {
    const FaceHit hit =
        faces.cast(glance.eye, random_direction(shader::hash(index, k)), Stop::light, reach_around * near);
    if (hit.escaped()) continue;
    if (first == vec3(0)) first = hit.point.normal;
    is_among_things = dot(first, hit.point.normal) < ground_agreement;
  }
  if (!is_among_things) return 0;
  return faces.cast(glance.eye, {0, -1, 0}, Stop::surface, near).is_lit ? 1 : aloft_weight;
}

}  // namespace

std::vector<glm::dvec4> find_haunts(const Scene& scene) {
  const LitFaces faces(scene, 0);
  const std::vector<Glance> glances = take_glances(faces, glance_count);
  std::vector<glm::dvec4> haunts(glances.size());
  parallel_for(haunts.size(), 256, [&](std::size_t i) {
    haunts[i] = {faces.surfaces().origin() + dvec3(glances[i].eye),
                 weight_of(faces, glances[i], static_cast<std::uint32_t>(i))};
  });
  std::erase_if(haunts, [](const glm::dvec4& haunt) { return haunt.w == 0; });
  for (const Light& light : scene.lights) {
    if (light.type != LightType::directional && light.mobility != Mobility::movable)
      haunts.emplace_back(light.position, lamp_weight);
  }
  return haunts;
}

}  // namespace lightkiln
