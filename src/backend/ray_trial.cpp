#include "backend/ray_trial.hpp"

#include "backend/survey.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// They and their size make a ray visit about as many boxes as in a furnished room.
constexpr std::uint32_t triangle_count = 8192;
constexpr float triangle_size = 0.08F;
/// About what a large GPU holds at once.
constexpr std::size_t gpu_rays = 1U << 18U;
constexpr std::size_t rays_per_thread = 1U << 14U;
constexpr int cpu_runs = 2;
/// An idle card runs on a slow clock, and is given this long to wake.
constexpr double patience_seconds = 0.25;

vec3 random_point(std::uint32_t seed, std::uint32_t i) {
  const std::uint32_t bits = shader::hash(seed, i);
  return {shader::to_unit2(bits), shader::to_unit(shader::hash(bits))};
}

struct Cloud {
  std::vector<vec4> positions;
  std::vector<shader::Triangle> triangles;

  Cloud() {
    for (std::uint32_t i = 0; i < 3 * triangle_count; ++i)
      positions.emplace_back(random_point(0, i / 3) + random_point(1, i) * triangle_size, 0);
    for (std::uint32_t i = 0; i < triangle_count; ++i) triangles.push_back({.vertices = uvec3(0, 1, 2) + 3 * i});
  }
};

class Runner {
 public:
  Runner(Device& device, const Cloud& cloud, std::size_t rays) : device_(device) {
    const shader::SceneConstants constants{.first_see_through = triangle_count};
    device.set_table(buffer::constants, {&constants, 1});
    device.set_geometry({cloud.positions, cloud.triangles, triangle_count});
    device.set_features(0);
    rays_ = device.allocate(buffer::host_rays, rays);
    device.write(rays_, [](std::span<shader::Ray> all) {
      parallel_for(all.size(), 4096, [&](std::size_t i) {
        const auto index = static_cast<std::uint32_t>(i);
        all[i] = {random_point(2, index), shader::unlimited, normalize(random_point(3, index) - 0.4999F), 0};
      });
    });
    hits_ = device.allocate(buffer::host_hits, rays);
    static_cast<void>(device.take_usage());
  }

  /// Returns its seconds, which are 0 on a device that cannot tell.
  double run() {
    survey(device_, rays_.size, 1, pass::load_rays, pass::store_hits, {}, shader::stop_at_any);
    const double seconds = device_.take_usage().busy_seconds;
    best_rate = std::max(best_rate, static_cast<double>(rays_.size) / std::max(seconds, 1e-9));
    return seconds;
  }

  double best_rate = 0;

 private:
  Device& device_;
  Array<shader::Ray> rays_;
  Array<shader::Hit> hits_;
};

}  // namespace

TrialResult run_ray_trial(Device& gpu, Device& cpu) {
  const Cloud cloud;
  Runner on_cpu(cpu, cloud, rays_per_thread * thread_count());
  for (int run = 0; run < cpu_runs; ++run) on_cpu.run();
  Runner on_gpu(gpu, cloud, gpu_rays);
  // Some drivers finish compiling in the first run.
  on_gpu.run();
  for (double spent = 0; on_gpu.best_rate < on_cpu.best_rate && spent < patience_seconds;) spent += on_gpu.run();
  return {on_gpu.best_rate, on_cpu.best_rate};
}

}  // namespace lightkiln
