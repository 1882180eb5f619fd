#include "lightkiln/bake.hpp"

#include <fmt/core.h>

#include <mutex>

#include "bake/light_scene.hpp"
#include "core/parallel.hpp"
#include "output/write_bake.hpp"
#include "scene/load.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

/// Passes calls on one at a time, and keeps the warnings for the summary.
class RecordingObserver final : public Observer {
 public:
  RecordingObserver(Observer& user, std::vector<std::string>& warnings) : user_(user), warnings_(warnings) {}

  void note(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    user_.note(message);
  }
  void warn(std::string_view message) override {
    const std::lock_guard lock(mutex_);
    warnings_.emplace_back(message);
    user_.warn(message);
  }
  void progress(std::string_view stage, double fraction) override {
    const std::lock_guard lock(mutex_);
    user_.progress(stage, fraction);
  }
  bool cancelled() override {
    const std::lock_guard lock(mutex_);
    return user_.cancelled();
  }

 private:
  Observer& user_;
  std::vector<std::string>& warnings_;
  std::mutex mutex_;
};

/// The stages after loading do not know the file, so their complaints get its name here.
LitScene light_file(const std::filesystem::path& file, Device& device, const Scene& scene, const Settings& settings,
                    StageClock& clock, Observer& observer) {
  try {
    return light_scene(device, scene, settings, clock, observer);
  } catch (const Error& error) {
    if (error.failure() == Failure::cancelled) throw;
    throw Error(error.failure(), fmt::format("{}: {}", file.string(), error.what()));
  }
}

void run(const std::filesystem::path& file, const std::filesystem::path& output, Summary& summary, Observer& observer) {
  Settings& settings = summary.settings;
  BakeFolder folder(output, file);
  StageClock clock(observer);

  clock.start("device");
  std::unique_ptr<Device> device =
      open_device({settings.backend, settings.tracer, settings.device, settings.threads, settings.device_memory_mb});
  summary.device = device->info();
  settings.backend = device->info().backend;
  settings.tracer = device->tracer();

  clock.start("load");
  const LoadedScene input = load_scene(file, settings, observer);
  const LitScene lit = light_file(file, *device, input.scene, settings, clock, observer);
  summary.rays = device->rays_traced();
  device.reset();

  settings.texels_per_meter = lit.atlas.texels_per_meter;
  summary.triangles = lit.triangles;
  summary.charts = lit.atlas.charts.size();
  summary.texels = lit.lightmaps.texels;
  for (const LightmapPage& page : lit.lightmaps.pages) summary.pages.push_back({page.light.width, page.light.height});
  clock.progress(1);
  summary.stages = clock.finish();
  write_bake(folder, input, lit.atlas, lit.lightmaps.pages, summary);
}

}  // namespace

Summary bake(const std::filesystem::path& scene, const std::filesystem::path& output, const Settings& settings,
             Observer& observer) {
  validate(settings);
  if (!settings.lightmaps) throw Error(Failure::usage, "--no-lightmaps leaves nothing to bake; leave it out");
  Summary summary;
  summary.settings = with_preset(settings);
  RecordingObserver recording(observer, summary.warnings);
  with_threads(settings.threads, [&] { run(scene, output, summary, recording); });
  return summary;
}

}  // namespace lightkiln
