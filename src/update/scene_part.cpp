#include "update/scene_part.hpp"

#include <map>

#include "core/parallel.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// Of its distance from the origin: how far a face is moved towards its front. Of two that lie back to back, a ray then
/// meets the one that is turned to it.
constexpr float face_lift = 4e-6F;

Mesh placed_copy(const Mesh& source, const ChartedMesh* charted, const Instance& instance, const dvec3& origin) {
  const auto carry = [&](const auto& attribute) { return charted != nullptr ? charted->carry(attribute) : attribute; };
  Mesh mesh{.positions = carry(source.positions),
            .colors = carry(source.colors),
            .triangles = charted != nullptr ? charted->triangles : source.triangles,
            .material = source.material};
  std::ranges::transform(source.uv_sets, std::back_inserter(mesh.uv_sets), carry);
  float farthest = 0;
  for (vec3& position : mesh.positions) {
    position = transform_point(instance.to_world, position) - origin;
    farthest = std::max(farthest, shader::max_component(abs(position)));
  }
  std::vector<dvec3> normals(mesh.positions.size(), dvec3(0));
  for (uvec3& vertices : mesh.triangles) {
    if (instance.is_mirrored() != instance.back) std::swap(vertices.y, vertices.z);
    for (int k = 0; k < 3; ++k) normals[vertices[k]] += doubled_area_vector(mesh.positions, vertices);
  }
  for (std::size_t i = 0; i < normals.size(); ++i)
    mesh.positions[i] += vec3(normals[i] / std::max(length(normals[i]), 1e-300)) * (face_lift * farthest);
  return mesh;
}

SurfacePoint shifted(SurfacePoint point, const vec3& shift) {
  point.position += shift;
  // It rounds here, and again on its way back.
  point.clearance += 2.5e-7F * shader::max_component(abs(point.position) + abs(shift));
  return point;
}

}  // namespace

ScenePart::ScenePart(const Version& version, Kind kind, int lod, const Atlas& atlas, const dvec3& origin)
    : kind_(kind), scene_{version.scene().images, version.scene().materials} {
  const Scene& whole = version.scene();
  std::vector<const Placement*> placements(whole.instances.size(), nullptr);
  for (const Placement& placement : atlas.placements) placements[placement.instance] = &placement;

  std::vector<std::uint32_t> copied;
  std::map<std::uint32_t, std::uint32_t> shared_meshes;
  for (std::uint32_t i = 0; i < whole.instances.size(); ++i) {
    Instance instance = whole.instances[i];
    const Change change = version.instances[i];
    if (instance.mobility == Mobility::movable || !instance.shown_at(lod) ||
        change == (kind == lasting ? Change::form : Change::none))
      continue;
    const Material& material = whole.material_of(instance);
    members_.push_back(
        {placements[i], change, instance.cast_shadows && !material.is_see_through() && material.translucency == 0});
    if (kind == lasting && placements[i] == nullptr) {
      const auto [entry, is_new] = shared_meshes.try_emplace(instance.mesh, scene_.meshes.size());
      if (is_new) scene_.meshes.push_back(whole.meshes[instance.mesh]);
      copied.resize(scene_.meshes.size(), no_index);
      instance.mesh = entry->second;
      instance.to_world[3] -= glm::dvec4(origin, 0);
    } else {
      copied.push_back(i);
      instance.mesh = static_cast<std::uint32_t>(scene_.meshes.size());
      instance.to_world = dmat4(1);
      scene_.meshes.emplace_back();
    }
    // Or Surfaces would leave it out.
    instance.back = false;
    instance.role = Role::object;
    scene_.instances.push_back(std::move(instance));
  }
  parallel_for(copied.size(), 1, [&](std::size_t mesh) {
    if (copied[mesh] == no_index) return;
    const Instance& instance = whole.instances[copied[mesh]];
    const Placement* placement = placements[copied[mesh]];
    scene_.meshes[mesh] =
        placed_copy(whole.meshes[instance.mesh],
                    placement != nullptr ? &atlas.meshes[placement->charted_mesh] : nullptr, instance, origin);
  });
  shift_ = surfaces_.emplace(scene_, lod).origin();
  if (!surfaces_->instances().empty()) caster_.emplace(*surfaces_);
}

Contact ScenePart::at(std::uint32_t instance, std::uint32_t triangle, const vec3& weights) const {
  return {shifted(surfaces_->point(instance, triangle, weights), shift_)};
}

Contact ScenePart::cast(const Beam& beam) const {
  if (!caster_ || !(beam.reach > 0)) return {};
  const RayHit hit = caster_->cast(beam.from - shift_, beam.direction, Stop::face, beam.reach);
  return {shifted(hit.point, shift_), hit.back, hit.distance};
}

Response ScenePart::response(const Contact& contact) const {
  const Instance& instance = scene_.instances[contact.point.instance];
  // Another face stands for this side.
  if (contact.back && instance.single_sided && !members_[contact.point.instance].is_opaque) return {.passed = vec3(1)};
  const Mesh& mesh = scene_.meshes[instance.mesh];
  const Material& material = scene_.materials[mesh.material];
  const SurfaceValues surface = surface_at(scene_, mesh, mesh.triangles[contact.point.triangle], contact.point.weights);
  const bool has_side = !contact.back || (material.double_sided && !instance.single_sided);
  Response response{.passed = vec3(1), .emitted = has_side ? surface.emission * surface.coverage : vec3(0)};
  if (!instance.cast_shadows) return response;
  response.passed = 1 - surface.coverage + surface.coverage * surface.transmission * surface.base_color;
  const float stopped = instance.contribute_bounces ? surface.coverage * (1 - surface.transmission) : 0;
  response.scattered = stopped * surface.translucency * surface.translucency_color;
  if (has_side)
    response.reflected = stopped * (1 - surface.translucency) * material.bounce_albedo.value_or(surface.base_color);
  return response;
}

bool ScenePart::passes(const Contact& contact, Dice& dice, vec3& tint) const {
  const Member& member = members_[contact.point.instance];
  if (kind_ == changed && member.change == Change::look) return true;
  if (member.is_opaque) return false;
  const Response own = response(contact);
  // What a lasting surface scatters goes straight on, which is near enough to tell how far a change reaches.
  const vec3 share = own.passed + (kind_ == lasting ? own.scattered : vec3(0));
  const float chance = std::min(shader::max_component(share), 1.F);
  if (!(dice.unit() < chance)) return false;
  tint *= share / chance;
  return true;
}

}  // namespace lightkiln
