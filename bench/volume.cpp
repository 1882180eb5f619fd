// The volume's error, memory and time: bench_volume SCENE [CONFIG_TEXT]
// The error is against irradiance that is path traced, with no cache, at random points in the air. The dense grid is
// the same bake with the finest bricks forced everywhere.

#include "lightkiln/volume.hpp"
#include "bake/light_scene.hpp"
#include "inspect/inspect.hpp"
#include "lightkiln/bake.hpp"
#include "scene/load.hpp"
#include "scene/measure.hpp"
#include "scene_benchmark.hpp"
#include "transport/integrator.hpp"

#include <unistd.h>

namespace {

using namespace lightkiln;
namespace fs = std::filesystem;

constexpr std::uint32_t point_count = 2000;
constexpr std::uint32_t reference_samples = 4096;
/// A point that sees more backs of faces than this is inside something.
constexpr float most_hidden = 0.1F;

struct AirPoint {
  dvec3 position;
  vec3 normal;
  vec3 light;
};

std::vector<AirPoint> trace_air(const Scene& scene, int bounces) {
  Observer quiet;
  const std::unique_ptr<Device> device = open_device({});
  const DeviceScene device_scene(*device, solid_world(scene, {}), quiet);
  const Bounds<dvec3> bounds = measure_static(scene).bounds;
  std::vector<AirPoint> points;
  for (std::uint32_t i = 0; i < point_count; ++i) {
    const dvec3 place(shader::to_unit2(shader::hash(i, 0)), shader::to_unit2(shader::hash(i, 1)).x);
    points.push_back({mix(bounds.low, bounds.high, place), shader::spiral_direction(i, point_count)});
  }
  std::vector<shader::Point> placed;
  for (const AirPoint& point : points) {
    const std::uint32_t normal = shader::pack_normal(point.normal);
    placed.push_back({point.position - device_scene.world().origin, normal, vec3(0), normal});
  }
  const ReceivedLight traced =
      Integrator(device_scene, point_receivers(*device, placed, [](std::uint32_t) { return 1.F; }))
          .trace({.samples = reference_samples, .bounces = bounces});
  const std::vector<vec4> light = device->download(traced.layers[0].terms[0]).to_vector();
  const std::vector<float> hidden = device->download(traced.hidden).to_vector();
  std::vector<AirPoint> open;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (hidden[i] <= most_hidden) open.push_back({points[i].position, points[i].normal, light[i]});
  }
  return open;
}

/// As `lightkiln compare` measures it: over each point's light plus a twentieth of the mean.
double mean_error(const std::vector<AirPoint>& points, const std::function<Probe(const Position&)>& look_up) {
  const auto count = static_cast<double>(points.size());
  double mean = 0;
  for (const AirPoint& point : points) mean += dot(point.light, vec3(1)) / count;
  double error = 0;
  for (const AirPoint& point : points) {
    const Color light = look_up(to_array(point.position)).diffuse(to_array(point.normal));
    error +=
        dot(abs(vec3(light[0], light[1], light[2]) - point.light), vec3(1)) / (dot(point.light, vec3(1)) + mean / 20);
  }
  return error / count;
}

void benchmark(const fs::path& file, Settings settings) {
  Observer quiet;
  const fs::path folder = fs::temp_directory_path() / fmt::format("lightkiln-bench-{}", getpid());
  Summary summary = bake(file, folder, settings, quiet);
  const auto seconds_in = [&](std::initializer_list<std::string_view> stages) {
    double seconds = 0;
    for (const StageTime& time : summary.stages)
      seconds += std::ranges::count(stages, time.stage) > 0 ? time.seconds : 0;
    return seconds;
  };
  fmt::print("The lightmaps' own stages take {:.1f} s\n",
             seconds_in({"rasterize", "survey", "trace", "denoise", "stitch"}));
  Scene scene = load_scene(file, settings, quiet).scene;
  inspect_scene(scene, settings);
  const std::vector<AirPoint> points = trace_air(scene, summary.settings.bounces.value_or(0));

  const auto report = [&](const std::string& label) {
    const Volume volume = Volume::load(folder);
    const VolumeSummary& size = summary.volume.value();
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.1f} | {:.1f} |\n", label, size.probes,
               static_cast<double>(size.bytes) / 1e6, seconds_in({"probes", "volume", "bricks"}),
               100 * mean_error(points, [&](const Position& point) { return volume.at(point); }),
               100 * mean_error(points, [&](const Position& point) { return volume.plain_at(point); }));
    std::fflush(stdout);
  };
  fmt::print("| Volume | Probes | MB | Seconds | Error, % | Plain lookup, % |\n|---|---|---|---|---|---|\n");
  report("Sparse");

  settings.probes.cell = summary.settings.probes.cell;
  settings.probes.memory_mb = 8192;
  const Bounds<dvec3> bounds = measure_static(scene).bounds;
  const dvec3 margin = bounds.size() * (std::cbrt(10.0) - 1) / 2.0;
  const Box wide = to_box({bounds.low - margin, bounds.high + margin});
  for (const auto& [is_dense, is_wide] : {std::pair(true, false), std::pair(false, true), std::pair(true, true)}) {
    Settings own = settings;
    if (is_wide) own.probes.bounds = {wide};
    if (is_dense) own.density_volumes["all"] = {.planes = {{0, 1, 0, 1e9}}, .coarsest_level = 0};
    summary = bake(file, folder, own, quiet);
    report(fmt::format("{}{}", is_dense ? "Dense" : "Sparse", is_wide ? ", bounds of 10 times the volume" : ""));
  }
  fs::remove_all(folder);
}

}  // namespace

int main(int argc, char** argv) { return run_on_scene({argv, argv + argc}, benchmark); }
