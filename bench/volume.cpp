// The volume's error, memory and time: bench_volume SCENE [CONFIG_TEXT]
// The error is against irradiance that is path traced, with no cache, at random points in the air. The dense grid is
// the same bake with the finest bricks forced everywhere.

#include "lightkiln/volume.hpp"
#include "bake/light_scene.hpp"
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
  const Stage stage(*device, solid_world(scene, {}), quiet);
  const Bounds<dvec3> bounds = measure_static(scene).bounds;
  std::vector<AirPoint> points;
  for (std::uint32_t i = 0; i < point_count; ++i) {
    const dvec3 place(kernel::to_unit2(kernel::hash(i, 0)), kernel::to_unit2(kernel::hash(i, 1)).x);
    points.push_back({mix(bounds.low, bounds.high, place), kernel::spiral_direction(i, point_count)});
  }
  const auto describe = [&](std::uint32_t i) {
    return Receiver{points[i].position - stage.world().origin, points[i].normal};
  };
  const auto place_points = [&](std::uint32_t i, ReceiverPoints own) {
    const std::uint32_t normal = kernel::pack_normal(points[i].normal);
    std::ranges::fill(own, kernel::Point{describe(i).position, normal, vec3(0), normal});
  };
  const Traced traced = Integrator(stage, {points.size(), describe, place_points})
                            .trace({.samples = reference_samples, .bounces = bounces}, {});
  std::vector<AirPoint> open;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (traced.light[i].hidden <= most_hidden)
      open.push_back({points[i].position, points[i].normal, traced.light[i].total()});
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
  settings.cache = false;
  Summary summary;
  const auto timed_bake = [&](const Settings& own) {
    return seconds_of([&] { summary = bake(file, folder, own, quiet); });
  };

  settings.volume = false;
  const double lightmaps = timed_bake(settings);
  settings.volume = true;
  const double both = timed_bake(settings);
  fmt::print("Lightmaps take {:.1f} s, and the volume adds {:.1f} s\n", lightmaps, both - lightmaps);
  const Scene scene = load_scene(file, settings, quiet).scene;
  const std::vector<AirPoint> points = trace_air(scene, summary.settings.bounces.value_or(0));

  const auto report = [&](const std::string& label, double seconds) {
    const Volume volume = Volume::load(folder);
    const VolumeSummary& size = summary.volume.value();
    fmt::print("| {} | {} | {:.1f} | {:.1f} | {:.1f} | {:.1f} |\n", label, size.probes,
               static_cast<double>(size.bytes) / 1e6, seconds,
               100 * mean_error(points, [&](const Position& point) { return volume.at(point); }),
               100 * mean_error(points, [&](const Position& point) { return volume.plain_at(point); }));
    std::fflush(stdout);
  };
  fmt::print("| Volume | Probes | MB | Seconds | Error, % | Plain lookup, % |\n|---|---|---|---|---|---|\n");
  report("Beside lightmaps", both - lightmaps);

  settings.lightmaps = false;
  settings.probes.cell = summary.settings.probes.cell;
  settings.probes.memory_mb = 8192;
  const Bounds<dvec3> bounds = measure_static(scene).bounds;
  for (const double times : {1, 10}) {
    const dvec3 margin = (bounds.high - bounds.low) * (std::cbrt(times) - 1) / 2.0;
    settings.probes.bounds = {to_box({bounds.low - margin, bounds.high + margin})};
    report(fmt::format("Sparse, {}x bounds", times), timed_bake(settings));
    Settings dense = settings;
    dense.density_volumes["all"] = {.bounds = to_box({bounds.low - margin - 1.0, bounds.high + margin + 1.0}),
                                    .coarsest_level = 0};
    report(fmt::format("Dense, {}x bounds", times), timed_bake(dense));
  }
  fs::remove_all(folder);
}

}  // namespace

int main(int argc, char** argv) { return run_on_scene({argv, argv + argc}, benchmark); }
