#pragma once

#include <gtest/gtest.h>

#include "bake/light_scene.hpp"
#include "inspect/inspect.hpp"
#include "support/devices.hpp"
#include "support/scenes.hpp"

namespace lightkiln::test {

inline Settings quick_settings(int samples = 128, int bounces = 4, float texels_per_meter = 8) {
  return {
      .samples = samples, .bounces = bounces, .denoise = true, .texels_per_meter = texels_per_meter, .volume = false};
}

/// A baked scene, read as an engine would: mesh, lightmap UVs, bilinear filter.
class LitView {
 public:
  LitView(Device& device, Scene scene, const Settings& settings, bool guesses = false) : scene_(std::move(scene)) {
    Observer observer;
    if (guesses) inspect_scene(scene_, settings);
    lit = light_scene(device, scene_, settings, observer);
  }

  /// The light on the nearest surface that faces `normal`.
  [[nodiscard]] vec3 at(const dvec3& point, const dvec3& normal = up) const {
    return read([](const LightmapPage& page) { return page.light; }, point, normal);
  }
  [[nodiscard]] vec3 plane_at(std::size_t plane, const dvec3& point, const dvec3& normal = up) const {
    return read([&](const LightmapPage& page) { return page.planes[plane]; }, point, normal);
  }

  /// The same from the image that `pick` makes of its page, on any instance or on one.
  [[nodiscard]] vec3 read(const std::function<Image<vec3>(const LightmapPage&)>& pick, const dvec3& point,
                          const dvec3& normal = up, std::uint32_t only = no_index) const {
    double least = std::numeric_limits<double>::infinity();
    vec3 light(std::numeric_limits<float>::quiet_NaN());
    for (const Placement& placement : lit.atlas.placements) {
      const Instance& instance = scene_.instances[placement.instance];
      if (only != no_index && placement.instance != only) continue;
      const ChartedMesh& mesh = lit.atlas.meshes[placement.charted_mesh];
      const std::vector<vec3> positions = mesh.carry(scene_.meshes[instance.mesh].positions);
      for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
        const uvec3 v = mesh.triangles[t];
        const auto corner = [&](int k) { return dvec3(instance.to_world * glm::dvec4(positions[v[k]], 1)) - point; };
        const dvec3 area = cross(corner(1) - corner(0), corner(2) - corner(0));
        const double facing = dot(normalize(area), normal) * (instance.is_mirrored() != instance.back ? -1 : 1);
        const double height = std::abs(dot(normalize(area), corner(0)));
        if (!(facing > 0.9 && height < least)) continue;
        const vec3 weights =
            area * glm::dmat3(cross(corner(1), corner(2)), cross(corner(2), corner(0)), cross(corner(0), corner(1))) /
            dot(area, area);
        if (any(lessThan(weights, vec3(-1e-4F)))) continue;
        least = height;
        light = bilinear(pick(lit.lightmaps.pages[lit.atlas.charts[placement.first_chart + mesh.chart[t]].page]),
                         glm::mat3x2(placement.uv[v.x], placement.uv[v.y], placement.uv[v.z]) * weights);
      }
    }
    return light;
  }

  LitScene lit;

 private:
  Scene scene_;
};

template <class Wanted>
testing::AssertionResult near(const vec3& got, const Wanted& wanted, float relative = 0.03F, float absolute = 0.002F) {
  const vec3 want(wanted);
  if (all(lessThanEqual(abs(got - want), want * relative + absolute))) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "got " << got.x << " " << got.y << " " << got.z << ", wanted " << want.x << " "
                                     << want.y << " " << want.z;
}

class Baking : public OnDevice {
 protected:
  [[nodiscard]] LitView bake_scene(const Scene& scene, const Settings& settings = quick_settings()) {
    return {kept_device(), scene, settings};
  }
  /// With all that a bake guesses, but for the daylight.
  [[nodiscard]] LitView bake_guessed(const Scene& scene, Settings settings = quick_settings()) {
    settings.sky = to_array(scene.sky.color);
    return {kept_device(), scene, settings, true};
  }
};

}  // namespace lightkiln::test
