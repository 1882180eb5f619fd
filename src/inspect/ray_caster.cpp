#include "inspect/ray_caster.hpp"

#include <algorithm>
#include <map>

#include "backend/embree.hpp"
#include "core/parallel.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// A mesh whose copies would add more triangles than this is instanced, which saves memory and slows the rays.
constexpr std::size_t max_copied_triangles = 200'000;
constexpr int max_layers = 64;
/// Less than this share of the light passes for none.
constexpr float least_passage = 0.02F;

/// Triangles with vertices of their own, in a scene.
class TriangleGeometry {
 public:
  TriangleGeometry(RTCDevice device, std::size_t vertex_count, std::size_t triangle_count)
      : geometry_(rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE)),
        vertices_(static_cast<vec3*>(rtcSetNewGeometryBuffer(geometry_.get(), RTC_BUFFER_TYPE_VERTEX, 0,
                                                             RTC_FORMAT_FLOAT3, sizeof(vec3), vertex_count))),
        triangles_(static_cast<uvec3*>(rtcSetNewGeometryBuffer(geometry_.get(), RTC_BUFFER_TYPE_INDEX, 0,
                                                               RTC_FORMAT_UINT3, sizeof(uvec3), triangle_count))) {
    embree::check(device);
  }

  void put(const Mesh& mesh, const dmat4& transform, std::uint32_t first_vertex, std::uint32_t first_triangle) {
    std::ranges::transform(mesh.positions, vertices_ + first_vertex,
                           [&](const vec3& position) { return vec3(transform_point(transform, position)); });
    std::ranges::transform(mesh.triangles, triangles_ + first_triangle,
                           [&](const uvec3& v) { return v + first_vertex; });
  }

  void attach_to(RTCScene scene) {
    rtcCommitGeometry(geometry_.get());
    rtcAttachGeometryByID(scene, geometry_.get(), 0);
  }

 private:
  embree::Owned<RTCGeometry> geometry_;
  vec3* vertices_;
  uvec3* triangles_;
};

embree::Owned<RTCScene> watertight_scene(RTCDevice device) {
  embree::Owned<RTCScene> scene(rtcNewScene(device));
  rtcSetSceneFlags(scene.get(), RTC_SCENE_FLAG_ROBUST);
  return scene;
}

dmat4 about(const dvec3& origin, dmat4 to_world) {
  to_world[3] -= glm::dvec4(origin, 0);
  return to_world;
}

}  // namespace

/// Geometry 0 has the triangles of all copied instances, and geometry i + 1 is instanced[i].
struct RayCaster::Bvh {
  embree::Owned<RTCDevice> device = embree::open_portable();
  embree::Owned<RTCScene> scene = watertight_scene(device.get());
  std::map<std::uint32_t, embree::Owned<RTCScene>> instanced_meshes;
  std::vector<std::uint32_t> copied;
  std::vector<std::uint32_t> first_triangles{0};  ///< For each of `copied`, and one past the last.
  std::vector<std::uint32_t> instanced;

  void add_instanced(const Surfaces& surfaces, std::uint32_t index) {
    const Instance& instance = surfaces.scene().instances[index];
    embree::Owned<RTCScene>& own = instanced_meshes[instance.mesh];
    if (!own) {
      const Mesh& mesh = surfaces.scene().meshes[instance.mesh];
      own = watertight_scene(device.get());
      TriangleGeometry geometry(device.get(), mesh.positions.size(), mesh.triangles.size());
      geometry.put(mesh, dmat4(1.0), 0, 0);
      geometry.attach_to(own.get());
      rtcCommitScene(own.get());
    }
    const embree::Owned<RTCGeometry> geometry(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_INSTANCE));
    const glm::mat4 transform = about(surfaces.origin(), instance.to_world);
    rtcSetGeometryInstancedScene(geometry.get(), own.get());
    rtcSetGeometryTransform(geometry.get(), 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &transform);
    rtcCommitGeometry(geometry.get());
    instanced.push_back(index);
    rtcAttachGeometryByID(scene.get(), geometry.get(), static_cast<unsigned>(instanced.size()));
  }

  void add_copied(const Surfaces& surfaces) {
    if (copied.empty()) return;
    const Scene& source = surfaces.scene();
    std::vector<std::uint32_t> first_vertices{0};
    for (const std::uint32_t i : copied) {
      const Mesh& mesh = source.meshes[source.instances[i].mesh];
      first_vertices.push_back(first_vertices.back() + static_cast<std::uint32_t>(mesh.positions.size()));
      first_triangles.push_back(first_triangles.back() + static_cast<std::uint32_t>(mesh.triangles.size()));
    }
    TriangleGeometry geometry(device.get(), first_vertices.back(), first_triangles.back());
    parallel_for(copied.size(), 1, [&](std::size_t i) {
      const Instance& instance = source.instances[copied[i]];
      geometry.put(source.meshes[instance.mesh], about(surfaces.origin(), instance.to_world), first_vertices[i],
                   first_triangles[i]);
    });
    geometry.attach_to(scene.get());
  }

  /// The instance and the triangle of its mesh.
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> source_of(const RTCHit& hit) const {
    if (hit.instID[0] != RTC_INVALID_GEOMETRY_ID) return {instanced[hit.instID[0] - 1], hit.primID};
    const auto first = std::prev(std::ranges::upper_bound(first_triangles, hit.primID));
    return {copied[first - first_triangles.begin()], hit.primID - *first};
  }
};

RayCaster::RayCaster(const Surfaces& surfaces) : surfaces_(surfaces), bvh_(std::make_unique<Bvh>()) {
  std::vector<std::size_t> uses(scene().meshes.size(), 0);
  for (const std::uint32_t i : surfaces.instances()) ++uses[scene().instances[i].mesh];
  for (const std::uint32_t i : surfaces.instances()) {
    const Instance& instance = scene().instances[i];
    const std::size_t repeated = (uses[instance.mesh] - 1) * scene().meshes[instance.mesh].triangles.size();
    if (repeated > max_copied_triangles && std::isnormal(determinant(glm::mat3(instance.to_world)))) {
      bvh_->add_instanced(surfaces, i);
    } else {
      bvh_->copied.push_back(i);
    }
  }
  bvh_->add_copied(surfaces);
  rtcCommitScene(bvh_->scene.get());
  embree::check(bvh_->device.get());
}

RayCaster::~RayCaster() = default;

bool RayCaster::stops(const SurfacePoint& point, Stop stop) const {
  if (stop == Stop::face) return true;
  const Instance& instance = scene().instances[point.instance];
  if (stop == Stop::light && !instance.cast_shadows) return false;
  const Mesh& mesh = scene().meshes[instance.mesh];
  const Material& material = scene().materials[mesh.material];
  if (!material.is_see_through() && material.translucency == 0) return true;
  const SurfaceValues surface = surface_at(scene(), mesh, mesh.triangles[point.triangle], point.weights);
  if (stop == Stop::surface) return surface.coverage > 0;
  const float scattered = stop == Stop::light ? surface.translucency : 0;
  return 1 - surface.coverage * (1 - surface.transmission) * (1 - scattered) < least_passage;
}

RayHit RayCaster::cast(const vec3& from, const vec3& direction, Stop stop, float reach, float bulb_radius) const {
  float start = 0;
  for (int layer = 0;; ++layer) {
    RTCRayHit query{};
    query.ray = {from.x, from.y, from.z, start, direction.x, direction.y, direction.z, 0, reach, ~0U, 0, 0};
    query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    embree::intersect(bvh_->scene.get(), query);
    if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return {};
    const auto [instance, triangle] = bvh_->source_of(query.hit);
    const SurfacePoint point =
        surfaces_.point(instance, triangle, {1 - query.hit.u - query.hit.v, query.hit.u, query.hit.v});
    const bool is_bulb = query.ray.tfar < bulb_radius && scene().instances[instance].holds_lamp;
    if (layer == max_layers || (!is_bulb && stops(point, stop)))
      return {query.ray.tfar, point, dot(direction, point.normal) > 0};
    start = query.ray.tfar * 1.00001F + point.clearance;
  }
}

bool RayCaster::is_clear(const vec3& from, const vec3& to, Stop stop, float bulb_radius) const {
  const float reach = distance(from, to);
  return !(reach > 0) || cast(from, (to - from) / reach, stop, reach, bulb_radius).escaped();
}

}  // namespace lightkiln
