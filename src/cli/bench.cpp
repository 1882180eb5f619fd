#include "bake/bench_device.hpp"
#include "cli/commands.hpp"
#include "core/decimal.hpp"
#include "core/parallel.hpp"
#include "output/manifest.hpp"

namespace lightkiln::cli {
namespace {

constexpr double default_seconds = 4;
/// Passes that take less of the busy time than this share one line.
constexpr double least_listed_share = 0.005;

/// One device with one tracer.
struct Entry {
  int index = 0;
  DeviceInfo device;
  Tracer tracer = Tracer::automatic;
  BenchResult result;
  std::string failure;  ///< Empty if it baked the scene, and rightly.

  [[nodiscard]] std::string_view tracer_name() const {
    return device.backend == Backend::cpu ? "embree" : tracer_names[static_cast<int>(tracer)];
  }
  [[nodiscard]] double rays_per_second() const { return static_cast<double>(result.usage.rays) / result.seconds; }
  [[nodiscard]] double busy_share() const { return std::min(result.usage.busy_seconds / result.seconds, 1.0); }

  /// Those that ran, the slowest first.
  [[nodiscard]] std::vector<std::pair<double, std::string_view>> passes() const {
    std::vector<std::pair<double, std::string_view>> all;
    for (std::size_t i = 0; i < pass_names.size(); ++i) {
      if (result.usage.pass_seconds[i] > 0) all.emplace_back(result.usage.pass_seconds[i], pass_names[i]);
    }
    std::ranges::sort(all, std::greater{});
    return all;
  }
};

std::vector<Entry> list_entries(const std::optional<int>& only) {
  const std::vector<DeviceInfo> devices = list_devices();
  if (only) check_device_index(*only, devices);
  std::vector<Entry> entries;
  for (int index = 0; index < std::ssize(devices); ++index) {
    if (only && index != *only) continue;
    const DeviceInfo& device = devices[index];
    if (device.ray_query) entries.push_back({index, device, Tracer::ray_query});
    entries.push_back({index, device, device.backend == Backend::cpu ? Tracer::automatic : Tracer::bvh});
  }
  return entries;
}

void measure(const DeviceBench& bench, double seconds, int threads, Entry& entry) try {
  const auto device =
      open_device({.tracer = entry.tracer, .index = entry.index, .threads = threads, .time_passes = true});
  entry.device = device->info();
  entry.result = bench.run(*device, seconds);
  if (!entry.result.is_right) entry.failure = "its light differs from the CPU's by more than noise explains";
} catch (const Error& error) {
  if (error.failure() != Failure::device) throw;
  entry.failure = error.what();
}

void print_text(const Entry& entry, const LightDifference& noise) {
  const BenchResult& result = entry.result;
  fmt::print("{}  {} ({}), {}\n", entry.index, entry.device.name, entry.device.driver, entry.tracer_name());
  if (!entry.failure.empty()) fmt::print("   FAILED  {}\n", entry.failure);
  if (result.seconds == 0) return;
  fmt::print(
      "   check   the lightmap is {:.1f} % from the CPU's and the volume {:.1f} %; noise alone gives {:.1f} and "
      "{:.1f}\n",
      100 * result.difference.lightmap, 100 * result.difference.volume, 100 * noise.lightmap, 100 * noise.volume);
  fmt::print("   bake    {} texels of {} samples in {:.2f} s\n", with_separators(result.texels),
             with_separators(result.samples), result.seconds);
  fmt::print("   rays    {} million a second\n", decimal(entry.rays_per_second() / 1e6));
  if (result.usage.busy_seconds == 0) return fmt::print("   busy    unknown, since the device has no timestamps\n");
  fmt::print("   busy    {:.0f} % of that time\n", 100 * entry.busy_share());
  double rest = 0;
  const auto print_pass = [&](std::string_view name, double seconds) {
    fmt::print("           {:<20} {:9.1f} ms {:5.1f} %\n", name, 1000 * seconds,
               100 * seconds / result.usage.busy_seconds);
  };
  for (const auto& [seconds, name] : entry.passes()) {
    if (seconds < least_listed_share * result.usage.busy_seconds) {
      rest += seconds;
    } else {
      print_pass(name, seconds);
    }
  }
  print_pass("the other passes", rest);
}

OrderedJson to_json(const Entry& entry) {
  OrderedJson json{
      {"device", entry.index},         {"name", entry.device.name},         {"driver", entry.device.driver},
      {"tracer", entry.tracer_name()}, {"hardware", entry.device.hardware}, {"passed", entry.failure.empty()}};
  if (!entry.failure.empty()) json["failure"] = entry.failure;
  if (entry.result.seconds == 0) return json;
  json["difference"] = {{"lightmap", entry.result.difference.lightmap}, {"volume", entry.result.difference.volume}};
  json["texels"] = entry.result.texels;
  json["samples"] = entry.result.samples;
  json["seconds"] = entry.result.seconds;
  json["rays_per_second"] = entry.rays_per_second();
  json["busy_share"] = entry.busy_share();
  for (const auto& [seconds, name] : entry.passes()) json["pass_seconds"][std::string(name)] = seconds;
  return json;
}

}  // namespace

void run_bench(const BenchArguments& arguments) {
  const double seconds = arguments.seconds ? number_flag("seconds", *arguments.seconds, 0, 600) : default_seconds;
  std::vector<Entry> entries = list_entries(arguments.device);
  with_threads(arguments.threads, [&] {
    const DeviceBench bench;
    for (Entry& entry : entries) {
      measure(bench, seconds, arguments.threads, entry);
      if (arguments.json) continue;
      print_text(entry, bench.noise());
      std::fflush(stdout);
    }
  });
  if (arguments.json) {
    OrderedJson all = OrderedJson::array();
    for (const Entry& entry : entries) all.push_back(to_json(entry));
    fmt::print("{}\n", all.dump(2));
  }
  for (const Entry& entry : entries) {
    if (entry.failure.empty()) continue;
    throw Error(Failure::device,
                fmt::format("{} failed with the tracer {}: {}; update its driver, or bake with another "
                            "--device or --tracer",
                            entry.device.name, entry.tracer_name(), entry.failure));
  }
}

}  // namespace lightkiln::cli
