#include "lightkiln/bake.hpp"

#include "backend/array_too_large.hpp"
#include "bake/checks.hpp"
#include "bake/lay_out.hpp"
#include "bake/parts.hpp"
#include "bake/recording_observer.hpp"
#include "bake/reflections.hpp"
#include "bake/time_limit.hpp"
#include "core/parallel.hpp"
#include "inspect/inspect.hpp"
#include "output/file_store.hpp"
#include "output/summary.hpp"
#include "output/volume_files.hpp"
#include "output/write_bake.hpp"
#include "render/report.hpp"
#include "render/shaft_meshes.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

constexpr const char* cache_name = ".lightkiln-cache";

/// One run from a scene's file to a committed folder: a whole bake, a shard, or the merging of `parts`.
class BakeRun {
 public:
  BakeRun(fs::path file, const fs::path& output, const Settings& settings, Parts* parts, Observer& user)
      : file_(std::move(file)),
        parts_(parts),
        settings_(with_preset(checked(settings))),
        observer_(user),
        clock_(observer_),
        folder_(output, file_),
        results_(settings.cache_dir.value_or(output / cache_name), "stage"),
        tiles_(settings.cache_dir.value_or(output / cache_name), "tile") {}

  Summary finish() {
    // Shards of one bake must all use one kind of device.
    const bool is_our_choice = settings_.backend == Backend::automatic && settings_.tracer == Tracer::automatic &&
                               !settings_.device && !settings_.shard;
    try {
      return run_on_device();
    } catch (const ArrayTooLarge& error) {
      observer_.note(fmt::format("{}, so the bake goes on on the CPU", error.what()));
    } catch (const Error& error) {
      if (error.failure() != Failure::device || !is_our_choice || settings_.backend == Backend::cpu) throw;
      observer_.note(fmt::format("the GPU failed, so the bake goes on on the CPU: {}", error.what()));
    }
    device_.reset();
    settings_.device.reset();
    settings_.backend = Backend::cpu;
    settings_.tracer = Tracer::automatic;
    return run_on_device();
  }

 private:
  Summary run_on_device() {
    clock_.start("device");
    DeviceOptions options{settings_.backend, settings_.tracer, settings_.device, settings_.threads,
                          settings_.device_memory_mb};
    // A close trial could go either way from shard to shard.
    if (!settings_.shard) options.on_slow_gpu = [&](std::string_view why) { observer_.note(why); };
    device_ = open_device(options);
    settings_.backend = device_->info().backend;
    settings_.tracer = device_->tracer();
    if (!is_loaded_) load();
    const SceneKeys keys(input_.scene, settings_, device_->info());
    const std::string key = bake_key(input_, keys, settings_).hex();

    Summary summary = is_done(key) ? reuse() : summary_of(bake(keys, key));
    summary.inputs.assign(input_.files.begin(), input_.files.end());
    return summary;
  }

  void load() {
    clock_.start("load");
    if (parts_ == nullptr) {
      input_ = load_scene(file_, settings_, observer_);
    } else {
      Observer told_by_the_shards;
      input_ = load_scene(file_, for_written_scene(settings_), told_by_the_shards, parts_->first().light_files());
      for (const std::string& warning : summary_of(parts_->first()).warnings) observer_.warn(warning);
    }
    folder_.protect(input_.files);
    clock_.start("inspect");
    about_file([&] {
      inspection_ = inspect_scene(input_.scene, settings_);
      settings_.bounces = inspection_.bounces;
      for (const std::string& note : inspection_.findings.notes) observer_.note(note);
      for (const std::string& warning : inspection_.findings.warnings) observer_.warn(warning);
      check_against_scene(settings_, input_.scene, observer_);
    });
    observer_.refuse_warnings_if(settings_.strict);
    is_loaded_ = true;
  }

  /// The stages after loading do not know the file, so their complaints get its name here.
  void about_file(const std::function<void()>& stage) const try { stage(); } catch (const ArrayTooLarge&) {
    throw;
  } catch (const Error& error) {
    if (error.failure() == Failure::cancelled || error.failure() == Failure::output) throw;
    throw Error(error.failure(), fmt::format("{}: {}", file_.string(), error.what()));
  }

  [[nodiscard]] bool is_done(const std::string& key) const {
    const std::optional<StoredBake>& earlier = folder_.earlier();
    if (!settings_.cache || !earlier || earlier->manifest.value("key", OrderedJson()) != key) return false;
    try {
      const auto place = [](const std::optional<Shard>& shard) {
        return shard ? std::pair(shard->index, shard->count) : std::pair(0, 0);
      };
      return place(summary_of(*earlier).settings.shard) == place(settings_.shard) && !earlier->first_altered();
    } catch (const Error&) {
      return false;
    }
  }

  Summary reuse() {
    Summary summary = read_summary(folder_.path());
    for (const std::string& warning : summary.warnings) observer_.warn(warning);
    observer_.refuse_warnings_if(settings_.strict);
    summary.unchanged = true;
    return summary;
  }

  StoredBake bake(const SceneKeys& keys, const std::string& key) {
    Store nothing;
    PartWriter part(folder_, settings_.cache ? tiles_ : nothing);
    Checkpoints checkpoints = parts_ != nullptr ? Checkpoints::for_merge(*parts_)
                              : settings_.shard ? Checkpoints(part, *settings_.shard)
                              : settings_.cache ? Checkpoints(tiles_)
                                                : Checkpoints();
    // A shard must meet every tile, to know which are its own.
    Store& results = settings_.cache && !settings_.shard ? results_ : nothing;
    // The first shard leaves its atlas for the merge.
    Store& atlases = parts_ != nullptr ? *parts_ : settings_.shard && settings_.shard->index == 0 ? part : results;
    const BakeContext context{*device_, keys, atlases, results, checkpoints, clock_, observer_};

    const std::optional<int> wanted_samples = settings_.samples;
    OrderedJson manifest = start_manifest(folder_, input_);
    Summary summary;
    about_file([&] {
      LitScene lit = settings_.time_limit ? light_in_time(context, input_.scene, start_, settings_)
                                          : light_scene(context, input_.scene, settings_);
      if (settings_.shard) return describe_part(folder_, input_, *settings_.shard, manifest);
      check_budget(lit.atlas, settings_, inspection_.doubts_units, observer_);
      align_to_blocks(context, input_.scene, settings_, lit);
      check_result(lit, input_.scene, settings_, observer_);
      write(lit, manifest);
      summary.charts = lit.atlas.charts.size();
      summary.texels = lit.lightmaps.texels;
      if (!lit.atlas.pages.empty() && !settings_.texels_per_meter) {
        summary.density_range = {lit.atlas.density_range.x, lit.atlas.density_range.y};
        // The density stands for the budget in the manifest's settings, which must be valid together.
        settings_.texels_per_meter = lit.atlas.texels_per_meter;
        settings_.lightmap_pages.reset();
        settings_.lightmap_memory_mb.reset();
      }
      if (lit.volume) settings_.probes.cell = static_cast<float>(lit.volume->grid.cell);
    });
    observer_.refuse_warnings_if(settings_.strict);
    if (settings_.samples == wanted_samples) manifest["key"] = key;
    summary.tile_seconds = checkpoints.tracing_seconds();
    return commit(std::move(summary), std::move(manifest));
  }

  void write(const LitScene& lit, OrderedJson& manifest) {
    write_lightmaps(folder_, input_, lit.atlas, lit.lightmaps.pages, settings_, manifest, clock_, observer_);
    clock_.start("write");
    if (lit.volume) write_volume(folder_, *lit.volume, input_.scene, settings_.probes, manifest);
    bake_reflections(folder_, input_.scene, settings_, manifest, clock_, observer_);
    if (settings_.shafts.empty()) return;
    clock_.start("shafts");
    const DeviceScene device_scene(*device_, solid_world(input_.scene, {}), observer_);
    for (const std::string& kind : settings_.shafts) {
      const Shafts shafts =
          make_shafts(device_scene, kind == "billboards" ? ShaftMethod::billboards : ShaftMethod::extrusion,
                      default_shaft_extinction, observer_);
      manifest["shafts"][kind] = folder_.write(fmt::format("shafts_{}.glb", kind), write_shafts_glb(shafts));
    }
  }

  StoredBake commit(Summary summary, OrderedJson manifest) {
    clock_.progress(1);
    summary.settings = settings_;
    summary.device = device_->info();
    const DeviceUsage usage = device_->take_usage();
    summary.rays = usage.rays;
    if (usage.spilled_bytes > 0) {
      observer_.note(
          fmt::format("up to {} MB of texels and samples had no room on {}, and were reached in the host's memory, "
                      "which is slower; raise --device-memory",
                      (usage.spilled_bytes >> 20U) + 1, summary.device.name));
    }
    device_.reset();
    for (const Instance& instance : input_.scene.instances)
      summary.triangles += instance.mobility == Mobility::movable || instance.is_second_side()
                               ? 0
                               : input_.scene.meshes[instance.mesh].triangles.size();
    summary.stages = clock_.finish();
    summary.warnings = observer_.warnings;
    summary.findings = inspection_.findings.notes;
    record_summary(summary, manifest);
    if (settings_.report && !settings_.shard) {
      const std::string page =
          write_report(folder_.staged(manifest), parts_ != nullptr ? "Merged bake" : file_.filename().string());
      manifest["report"] = folder_.write("report.html", std::as_bytes(std::span(page)));
    }
    StoredBake stored = folder_.commit(std::move(manifest));
    if (!settings_.cache) return stored;
    // A folder that the user names may serve other bakes too. Checkpoints outlive a bake that ran out of time.
    const bool is_own = !settings_.cache_dir;
    results_.remove(false, is_own);
    if (stored.manifest.contains("key")) tiles_.remove(true, is_own);
    return stored;
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  fs::path file_;
  Parts* parts_;
  Settings settings_;
  RecordingObserver observer_;
  StageClock clock_;
  BakeFolder folder_;
  FileStore results_;
  FileStore tiles_;
  LoadedScene input_;
  Inspection inspection_;
  bool is_loaded_ = false;
  std::unique_ptr<Device> device_;
};

}  // namespace

Summary bake(const fs::path& scene, const fs::path& output, const Settings& settings, Observer& observer) {
  BakeRun run(scene, output, settings, nullptr, observer);
  Summary summary;
  with_threads(settings.threads, [&] { summary = run.finish(); });
  return summary;
}

Summary merge(const std::vector<fs::path>& folders, const fs::path& output, Observer& observer, int threads) {
  Parts parts(folders, observer);
  for (const StoredBake& part : parts.all()) {
    if (std::error_code absent; fs::equivalent(part.folder, output, absent))
      throw Error(Failure::output,
                  fmt::format("{}: merging would replace this shard; choose another -o", output.string()));
  }
  Settings settings = parts.first().settings();
  settings.shard.reset();
  settings.device.reset();
  settings.cache_dir.reset();
  settings.threads = threads;
  BakeRun run(parts.input(), output, settings, &parts, observer);
  Summary summary;
  with_threads(threads, [&] { summary = run.finish(); });
  return summary;
}

}  // namespace lightkiln
