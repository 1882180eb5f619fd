#include "atlas/families.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// An instance that is this much longer than another, in any direction, does not share its charts. That bounds how
/// finely they are cut, and what was a sliver when they were made stays one.
constexpr double max_lengthening = 64;
/// Every instance is credited with so many average samples, so that chance does not part the copies of a small mesh.
constexpr double credited_samples = 8;
/// Copies whose roughness differs by this factor deserve densities 1.6 times apart, and families of their own.
constexpr double roughness_step = 4;

/// The same for two transforms that stretch every direction alike, to within about 5 %.
std::array<long, 6> shape_key(const glm::dmat3& m) {
  const auto size = [&](int axis) { return std::lround(std::log(std::max(length(m[axis]), 1e-300)) * 20); };
  const auto skew = [&](int a, int b) {
    return std::lround(dot(m[a], m[b]) / std::max(length(m[a]) * length(m[b]), 1e-300) * 20);
  };
  return {size(0), size(1), size(2), skew(0, 1), skew(1, 2), skew(2, 0)};
}

/// For each instance, how many steps its light is rougher than that of its mesh's average copy.
std::vector<long> rank_by_roughness(const Scene& scene, std::span<const DetailSample> samples) {
  std::vector<double> own(scene.instances.size(), 0);
  double credit = 1e-30;
  for (const DetailSample& sample : samples) {
    own[sample.instance] += sample.roughness;
    credit += credited_samples * sample.roughness / static_cast<double>(samples.size());
  }
  std::vector<dvec2> of_mesh(scene.meshes.size(), dvec2(0));
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (scene.instances[i].is_lightmapped()) of_mesh[scene.instances[i].mesh] += dvec2(own[i] + credit, 1);
  }
  std::vector<long> ranks(own.size(), 0);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (const dvec2 sum = of_mesh[scene.instances[i].mesh]; sum.y > 0)
      ranks[i] = std::lround(std::log((own[i] + credit) * sum.y / sum.x) / std::log(roughness_step));
  }
  return ranks;
}

void measure_family(const Mesh& mesh, Family& family) {
  for (const uvec3& v : mesh.triangles) {
    const auto edge = [&](std::uint32_t to) {
      return family.to_metres * (dvec3(mesh.positions[to]) - dvec3(mesh.positions[v.x]));
    };
    const dvec3 first = edge(v.y);
    const dvec3 second = edge(v.z);
    const double area = length(cross(first, second)) / 2;
    family.area += area;
    if (area > 0) family.squared_lengths += std::max(dot(first, first), dot(second, second));
  }
}

}  // namespace

std::vector<Family> find_families(const Scene& scene, std::span<const DetailSample> samples,
                                  std::span<const float> weights) {
  const std::vector<long> ranks = rank_by_roughness(scene, samples);
  std::vector<Family> families;
  // A family is packed as blocks of one shape, which would waste the page on the two sides of a large mesh.
  std::map<std::tuple<std::uint32_t, bool, long, std::array<long, 6>>, std::size_t> known;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    const float weight = weights.empty() ? 1 : weights[i];
    if (!instance.is_lightmapped() || weight == 0) continue;
    const glm::dmat3 to_metres = glm::dmat3(instance.to_world) * double{instance.density_scale * weight};
    const auto [entry, is_new] =
        known.try_emplace({instance.mesh, instance.back, ranks[i], shape_key(to_metres)}, families.size());
    if (is_new) families.push_back({instance.mesh, to_metres});
    families[entry->second].instances.push_back(i);
  }
  parallel_for(families.size(), 1, [&](std::size_t i) { measure_family(scene.meshes[families[i].mesh], families[i]); });
  std::erase_if(families, [](const Family& family) { return !(family.area > 0); });
  return families;
}

std::vector<SharedMesh> share_meshes(std::span<Family> families) {
  std::vector<Family*> order;
  for (Family& family : families) order.push_back(&family);
  std::ranges::stable_sort(order, {}, [](const Family* family) { return std::pair(family->mesh, -family->area); });
  std::vector<SharedMesh> meshes;
  std::map<std::uint32_t, std::vector<std::uint32_t>> shareable;
  for (Family* family : order) {
    const auto lengthening = [&](std::uint32_t mesh) {
      const glm::dmat3 change = family->to_metres * inverse(meshes[mesh].families[0]->to_metres);
      return std::max({length(change[0]), length(change[1]), length(change[2])});
    };
    std::vector<std::uint32_t>& known = shareable[family->mesh];
    const auto alike =
        std::ranges::find_if(known, [&](std::uint32_t mesh) { return lengthening(mesh) <= max_lengthening; });
    if (alike != known.end()) {
      meshes[*alike].lengthening = std::max(meshes[*alike].lengthening, lengthening(*alike));
      meshes[family->mesh = *alike].families.push_back(family);
      continue;
    }
    meshes.push_back({family->mesh, {family}});
    family->mesh = static_cast<std::uint32_t>(meshes.size() - 1);
    if (std::isnormal(determinant(family->to_metres))) known.push_back(family->mesh);
  }
  return meshes;
}

}  // namespace lightkiln
