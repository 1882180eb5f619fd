#include "backend/cpu/embree_scene.hpp"

#include <array>
#include <limits>

namespace lightkiln {
namespace {

/// Of Embree's packets.
constexpr std::size_t lanes = 16;
constexpr unsigned opaque_geometry = 0;
constexpr unsigned see_through_geometry = 1;
constexpr unsigned first_instance_geometry = 2;

// How the filters talk to the query that runs on their thread. Embree's own way differs between its versions.
thread_local float skip_until = 0;
thread_local Blocker* packet_blockers = nullptr;

void skip_passed_layers(const RTCFilterFunctionNArguments* args) {
  for (unsigned lane = 0; lane < args->N; ++lane) {
    if (args->valid[lane] != 0 && RTCRayN_tfar(args->ray, args->N, lane) <= skip_until) args->valid[lane] = 0;
  }
}

void note_see_through(const RTCFilterFunctionNArguments* args) {
  for (unsigned lane = 0; lane < args->N; ++lane) {
    if (args->valid[lane] == 0) continue;
    packet_blockers[RTCRayN_id(args->ray, args->N, lane)] = Blocker::see_through;
    args->valid[lane] = 0;
  }
}

void attach(RTCDevice device, RTCScene scene, unsigned id, std::span<const vec4> positions,
            std::span<const shader::Triangle> triangles) {
  if (triangles.empty()) return;
  const embree::Owned<RTCGeometry> geometry(rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE));
  rtcSetSharedGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, positions.data(), 0,
                             sizeof(vec4), positions.size());
  rtcSetSharedGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, triangles.data(), 0,
                             sizeof(shader::Triangle), triangles.size());
  if (id == see_through_geometry) {
    rtcSetGeometryIntersectFilterFunction(geometry.get(), skip_passed_layers);
    rtcSetGeometryOccludedFilterFunction(geometry.get(), note_see_through);
  }
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometryByID(scene, geometry.get(), id);
}

/// Not yet committed.
embree::Owned<RTCScene> new_scene(RTCDevice device, const Geometry& geometry, const Shape& shape) {
  embree::Owned<RTCScene> scene(rtcNewScene(device));
  rtcSetSceneFlags(scene.get(), RTC_SCENE_FLAG_ROBUST);
  attach(device, scene.get(), opaque_geometry, geometry.positions,
         geometry.triangles.subspan(shape.opaque.first, shape.opaque.count));
  attach(device, scene.get(), see_through_geometry, geometry.positions,
         geometry.triangles.subspan(shape.see_through.first, shape.see_through.count));
  return scene;
}

void attach_instances(RTCDevice device, RTCScene scene, const Geometry& geometry) {
  std::vector<embree::Owned<RTCScene>> prototypes;
  for (const Shape& shape : geometry.prototypes)
    rtcCommitScene(prototypes.emplace_back(new_scene(device, geometry, shape)).get());
  unsigned id = first_instance_geometry;
  for (const shader::InstanceData& instance : geometry.instances) {
    const embree::Owned<RTCGeometry> placed(rtcNewGeometry(device, RTC_GEOMETRY_TYPE_INSTANCE));
    rtcSetGeometryInstancedScene(placed.get(), prototypes[instance.prototype].get());
    rtcSetGeometryTransform(placed.get(), 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR, instance.to_world);
    rtcCommitGeometry(placed.get());
    rtcAttachGeometryByID(scene, placed.get(), id++);
  }
}

struct alignas(64) LaneMask {
  std::array<int, lanes> of_lane;
};

LaneMask load_packet(std::span<const shader::Ray> rays, RTCRay16& packet) {
  LaneMask valid{};
  for (unsigned lane = 0; lane < lanes; ++lane) {
    // Spare lanes repeat the last ray, so that Embree computes on nothing uninitialized.
    const shader::Ray& ray = rays[std::min<std::size_t>(lane, rays.size() - 1)];
    valid.of_lane[lane] = lane < rays.size() ? -1 : 0;
    packet.org_x[lane] = ray.origin.x;
    packet.org_y[lane] = ray.origin.y;
    packet.org_z[lane] = ray.origin.z;
    packet.dir_x[lane] = ray.direction.x;
    packet.dir_y[lane] = ray.direction.y;
    packet.dir_z[lane] = ray.direction.z;
    // Without AVX-512, Embree ignores the mask of so wide a packet, and skips only rays that end before they start.
    packet.tfar[lane] = lane < rays.size() ? ray.reach : -std::numeric_limits<float>::infinity();
  }
  for (unsigned lane = 0; lane < lanes; ++lane) {
    packet.tnear[lane] = 0;
    packet.time[lane] = 0;
    packet.mask[lane] = ~0U;
    packet.id[lane] = lane;
    packet.flags[lane] = 0;
  }
  return valid;
}

}  // namespace

EmbreeScene::EmbreeScene(const Geometry& geometry, int threads)
    : device_(embree::open(threads)),
      scene_(new_scene(device_.get(), geometry, geometry.flattened())),
      first_see_through_(geometry.first_see_through) {
  attach_instances(device_.get(), scene_.get(), geometry);
  rtcCommitScene(scene_.get());
  embree::check(device_.get());
  for (const shader::InstanceData& instance : geometry.instances) {
    const Shape& shape = geometry.prototypes[instance.prototype];
    placed_.push_back({inverse(glm::dmat3(to_world(instance))), {shape.opaque.first, shape.see_through.first}});
  }
}

/// Member by member, since copying a hit that was just put together stalls the processor.
inline void EmbreeScene::store(const RTCHit& hit, float distance, const vec3& direction, shader::Hit& found) const {
  found.distance = distance;
  found.barycentric = {hit.u, hit.v};
  found.triangle = found.instance = shader::none;
  found.padding = 0;
  if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return;
  std::uint32_t first = hit.geomID == see_through_geometry ? first_see_through_ : 0;
  vec3 own_direction = direction;
  if (hit.instID[0] != RTC_INVALID_GEOMETRY_ID) {
    found.instance = hit.instID[0] - first_instance_geometry;
    first = placed_[found.instance].first_triangles[hit.geomID];
    own_direction = placed_[found.instance].to_prototype * direction;
  }
  const bool back_face = dot(own_direction, vec3(hit.Ng_x, hit.Ng_y, hit.Ng_z)) > 0;
  found.triangle = (first + hit.primID) | (back_face ? shader::hit_back_face : 0);
}

void EmbreeScene::first_hits(std::span<const shader::Ray> rays, shader::Hit* hits) const {
  if (rays.size() > lanes) first_hits(rays.subspan(lanes), hits);
  rays = rays.first(std::min(rays.size(), lanes));
  RTCRayHit16 packet;
  const LaneMask valid = load_packet(rays, packet.ray);
  packet.hit = {};
  std::ranges::fill(packet.hit.geomID, RTC_INVALID_GEOMETRY_ID);
  skip_until = 0;
  embree::intersect(scene_.get(), valid.of_lane.data(), packet);
  for (std::size_t lane = 0; lane < rays.size(); ++lane) {
    const RTCHit16& hit = packet.hit;
    store({hit.Ng_x[lane],
           hit.Ng_y[lane],
           hit.Ng_z[lane],
           hit.u[lane],
           hit.v[lane],
           hit.primID[lane],
           hit.geomID[lane],
           {hit.instID[0][lane]}},
          packet.ray.tfar[lane], rays[lane].direction, hits[rays[lane].slot]);
  }
}

void EmbreeScene::blockers(std::span<const shader::Ray> rays, Blocker* found) const {
  if (rays.size() > lanes) blockers(rays.subspan(lanes), found + lanes);
  rays = rays.first(std::min(rays.size(), lanes));
  RTCRay16 packet;
  const LaneMask valid = load_packet(rays, packet);
  std::fill_n(found, rays.size(), Blocker::nothing);
  packet_blockers = found;
  embree::occluded(scene_.get(), valid.of_lane.data(), packet);
  for (std::size_t lane = 0; lane < rays.size(); ++lane) {
    if (packet.tfar[lane] < 0) found[lane] = Blocker::opaque;
  }
}

void EmbreeScene::next_hits(std::span<const shader::Ray> rays, const float* after, shader::Hit* hits) const {
  for (const shader::Ray& ray : rays) {
    RTCRayHit query{};
    const vec3& from = ray.origin;
    query.ray = {from.x, from.y, from.z, 0, ray.direction.x, ray.direction.y, ray.direction.z, 0, ray.reach, ~0U, 0, 0};
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    skip_until = *after++;
    embree::intersect(scene_.get(), query);
    store(query.hit, query.ray.tfar, ray.direction, hits[ray.slot]);
  }
}

}  // namespace lightkiln
