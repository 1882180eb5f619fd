#include "scout/walls.hpp"

namespace lightkiln {
namespace {

// In texels.
constexpr float skim_height = 0.05F;
/// Light gets over or round a smaller thing, so its two sides differ little.
constexpr float least_width = 3;
constexpr float least_height = 1.5F;
/// Under a thicker wall, each side has buried texels of its own to fill.
constexpr float max_thickness = 3;
/// Past each end of a line, for the walls that stand on an edge.
constexpr float overshoot = 0.02F;

/// How far a wall may curve away, for each length along it, and the cosine of that turn.
constexpr float max_bulge = 0.25F;
constexpr float least_agreement = 0.8F;
/// What leans more than about 70 degrees is the surface's own slope.
constexpr float max_lean = 0.94F;
constexpr int max_crossings = 4096;

/// Of the wall whose foot is `foot`; negative if it is thick.
float thickness_of(const LitFaces& faces, const FaceHit& foot, float texel) {
  if (foot.is_sheet) return 0;
  const vec3 inward = foot.is_lit ? -foot.point.normal : foot.point.normal;
  const FaceHit far = faces.cast(foot.point.beside(inward), inward, Stop::light);
  if (far.escaped() || far.is_lit) return 0;
  return far.distance <= max_thickness * texel ? far.distance + foot.point.clearance : -1;
}

/// Whether its face goes on upward, and to at least one side.
bool is_large(const LitFaces& faces, const SurfacePoint& foot, const vec3& up, float texel) {
  const vec3 rise = normalize(up - foot.normal * dot(up, foot.normal));
  const vec3 aside = cross(rise, foot.normal) * least_width + rise * (least_height / 2);
  const auto goes_on = [&](const vec3& offset) {
    const float step = std::max(max_bulge * length(offset) * texel, 4 * foot.clearance);
    const FaceHit hit =
        faces.cast(foot.position + offset * texel + foot.normal * step, -foot.normal, Stop::light, 2 * step);
    return dot(hit.point.normal, foot.normal) > least_agreement;
  };
  return goes_on(rise * least_height) && (goes_on(aside) || goes_on(rise * least_height - aside));
}

}  // namespace

void find_walls_along(const LitFaces& faces, const SkimLine& line, std::vector<WallCrossing>& found) {
  const dvec3 origin = faces.surfaces().origin();
  const auto texel = static_cast<float>(line.texel);
  const vec3 up = line.up;
  const vec3 along = normalize(line.to - line.from);
  const vec3 start = vec3(line.from - origin) + up * (skim_height * texel);
  const float end = static_cast<float>(distance(line.from, line.to)) + overshoot * texel;
  float done = -overshoot * texel;
  for (int crossing = 0; crossing < max_crossings && done < end; ++crossing) {
    const FaceHit foot = faces.cast(start + along * done, along, Stop::light, end - done);
    if (foot.escaped()) return;
    done += foot.distance + std::max(4 * foot.point.clearance, 1e-3F * texel);
    const vec3 normal = foot.point.normal;
    if (normal == vec3(0) || std::abs(dot(normal, up)) > max_lean) continue;
    const float thickness = thickness_of(faces, foot, texel);
    if (thickness < 0 || !is_large(faces, foot.point, up, texel)) continue;
    const vec3 middle = foot.point.position + normal * (foot.is_lit ? -thickness / 2 : thickness / 2);
    found.push_back({origin + dvec3(middle), normal, thickness});
  }
}

}  // namespace lightkiln
