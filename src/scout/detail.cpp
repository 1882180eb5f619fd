#include "scout/detail.hpp"

#include "core/parallel.hpp"
#include "inspect/nearest_points.hpp"
#include "inspect/surroundings.hpp"
#include "scene/lighting/light_groups.hpp"
#include "scene/surface.hpp"
#include "transport/integrator.hpp"

namespace lightkiln {
namespace {

/// The error of a texel that is as large as its distance to other surfaces.
constexpr float contact_error = 0.06F;
/// The error of bounced light for each radian that the middle normal is off the mean of the outer two.
constexpr float turn_error = 0.3F;
/// A normal map may hold anything, and counts as this many radians.
constexpr float mapped_turn = 0.3F;
/// What bounced light is taken to add to a shadow, as a share of the mean direct light.
constexpr float fill_light = 0.15F;
constexpr std::uint32_t contact_rays = 2;
constexpr std::uint32_t light_samples = 16;
constexpr std::size_t row_points = 3;

vec3 smooth_normal(const Scene& scene, const SurfacePoint& point) {
  const Instance& instance = scene.instances[point.instance];
  const Mesh& mesh = scene.meshes[instance.mesh];
  if (mesh.normals.empty()) return point.normal;
  const vec3 normal = normalize(dvec3(interpolate(mesh.normals, mesh.triangles[point.triangle], point.weights)) *
                                inverse(glm::dmat3(instance.to_world)));
  const float agreement = dot(normal, point.normal);
  return std::isfinite(agreement) ? (agreement < 0 ? -normal : normal) : point.normal;
}

/// The same surface one `step` from `middle`, or `middle` itself if it ends or is walled off before that.
SurfacePoint step_along(const LitFaces& faces, const SurfacePoint& middle, const vec3& step) {
  const float size = length(step);
  const vec3 rise = step + middle.normal * (size / 2);
  const vec3 from = middle.beside(middle.normal);
  if (!faces.cast(from, normalize(rise), Stop::surface, length(rise)).escaped()) return middle;
  const FaceHit below = faces.cast(from + rise, -middle.normal, Stop::surface, size);
  return below.is_lit && below.point.instance == middle.instance ? below.point : middle;
}

/// The rows of points, and the roughness that is known without light.
class Rows {
 public:
  Rows(const LitFaces& faces, std::span<const Glance> glances, const dvec3& world_origin,
       std::span<DetailSample> samples)
      : faces_(faces),
        shift_(faces.surfaces().origin() - world_origin),
        steps_(glances.size()),
        neighbours_(glances.size()),
        points_(row_points * glances.size()) {
    std::vector<NearestPoints::Point> places;
    for (const Glance& glance : glances)
      places.push_back({glance.seen.position, static_cast<std::uint32_t>(places.size())});
    const NearestPoints nearest(std::move(places));
    parallel_for(glances.size(), 256, [&](std::size_t i) {
      const SurfacePoint& middle = glances[i].seen;
      // The first that is found is the place itself.
      const NearestPoints::Found found = nearest.near(middle.position);
      const float radius = std::max(distance(found.back().position, middle.position), 16 * middle.clearance);
      const float area = shader::pi * radius * radius / (found.size() - 1);
      steps_[i] = std::sqrt(area);
      for (int k = 0; k < 4; ++k) neighbours_[i][k] = found[k].id;
      samples[i] = {middle.instance, middle.triangle, middle.weights, lay_out(static_cast<std::uint32_t>(i), middle),
                    area};
    });
  }

  [[nodiscard]] std::span<const shader::Point> points() const { return points_; }
  [[nodiscard]] float step(std::size_t row) const { return steps_[row]; }
  /// The nearest rows, with itself.
  [[nodiscard]] const uvec4& neighbours(std::size_t row) const { return neighbours_[row]; }

 private:
  float lay_out(std::uint32_t row, const SurfacePoint& middle) {
    const Scene& scene = faces_.scene();
    const float step = steps_[row];
    const vec3 along = normalize(cross(middle.normal, random_direction(shader::hash(row, 0)) + 1e-4F)) * step;
    vec3 turn(0);
    for (std::size_t k = 0; k < row_points; ++k) {
      const SurfacePoint point = k == 0 ? middle : step_along(faces_, middle, k == 1 ? along : -along);
      const vec3 normal = smooth_normal(scene, point);
      turn += k == 0 ? normal : normal / -2.F;
      points_[row_points * row + k] = moved_point({point.beside(point.normal), normal, point.normal, 0}, shift_);
    }
    float nearness = 0;
    for (std::uint32_t k = 0; k < contact_rays; ++k) {
      const vec3 direction = random_direction_over(middle.normal, shader::hash(row, k + 1));
      const float apart = faces_.cast(middle.beside(middle.normal), direction, Stop::light).distance;
      nearness += 1 / std::max(apart, step) / contact_rays;
    }
    const bool is_mapped = scene.material_of(scene.instances[middle.instance]).normal_texture.has_value();
    return contact_error * nearness + turn_error * (length(turn) + (is_mapped ? mapped_turn : 0)) / step;
  }

  const LitFaces& faces_;
  dvec3 shift_;
  std::vector<float> steps_;
  std::vector<uvec4> neighbours_;
  std::vector<shader::Point> points_;
};

/// Raises each row's error to that of one layer, whose w is the variance.
void add_layer(std::span<const vec4> light, float fill_share, std::span<float> errors) {
  double sum = 0;
  for (const vec4& value : light) sum += shader::luminance(value);
  const auto fill = static_cast<float>(fill_share * sum / static_cast<double>(light.size()) + 1e-30);
  parallel_for(errors.size(), 4096, [&](std::size_t row) {
    const vec4* own = &light[row_points * row];
    const float difference = shader::luminance(abs(own[0] - (own[1] + own[2]) / 2.F));
    const float noise = std::sqrt(own[0].w + (own[1].w + own[2].w) / 4);
    const float darkest = std::min({shader::luminance(own[0]), shader::luminance(own[1]), shader::luminance(own[2])});
    errors[row] = std::max(errors[row], std::min((difference - noise) / (darkest + fill), 1.F));
  });
}

}  // namespace

void measure_detail(const LitFaces& faces, std::vector<Glance> glances, int lod, DeviceScene& device_scene,
                    const Progress& progress, std::vector<DetailSample>& samples) {
  const Scene& scene = faces.scene();
  std::erase_if(glances, [&](const Glance& glance) {
    const Instance& instance = scene.instances[glance.seen.instance];
    return !instance.is_lightmapped() || instance.lod != lod;
  });
  if (glances.size() < std::tuple_size_v<NearestPoints::Found>) return;
  samples.resize(samples.size() + glances.size());
  const std::span added = std::span(samples).last(glances.size());
  const Rows rows(faces, glances, device_scene.world().origin, added);

  Device& device = device_scene.device();
  Integrator integrator(device_scene, point_receivers(device, rows.points(), [&](std::uint32_t point) {
                          return rows.step(point / row_points);
                        }));
  std::vector<float> errors(glances.size(), 0);
  const auto trace = [&](const TracePlan& plan, float fill_share) {
    if (list_samplings(plan, device_scene).empty()) return;
    add_layer(device.download(integrator.trace(plan, progress).layers[0].terms[0]).wait(), fill_share, errors);
  };
  for (std::uint32_t channel = 0; channel < mask_channels; ++channel) {
    if (std::ranges::count(scene.lights, channel, &Light::channel) > 0)
      trace({.quantity = Quantity::shadow, .samples = 4, .channel = channel}, 1);
  }
  const std::vector<std::string> groups = list_light_groups(scene);
  for (const std::string& group : groups) {
    if (groups.size() > 1) device_scene.light_with({group});
    const bool is_exact = std::ranges::all_of(device_scene.sources(), &Source::is_lone_sun);
    trace({.quantity = Quantity::sampled_light, .samples = is_exact ? 1 : light_samples}, fill_light);
  }
  // An edge also counts beside itself, so that no coarse region ends right at it.
  for (std::size_t row = 0; row < errors.size(); ++row) {
    for (int k = 0; k < 4; ++k) added[rows.neighbours(row)[k]].roughness += errors[row] / rows.step(row) / 4;
  }
}

}  // namespace lightkiln
