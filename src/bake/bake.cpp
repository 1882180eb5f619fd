#include "lightkiln/bake.hpp"

#include "backend/array_too_large.hpp"
#include "bake/checks.hpp"
#include "bake/lay_out.hpp"
#include "bake/parts.hpp"
#include "bake/recorder.hpp"
#include "bake/recording_observer.hpp"
#include "bake/rough_light.hpp"
#include "bake/time_limit.hpp"
#include "bake/watched_bake.hpp"
#include "bake/write_lit_scene.hpp"
#include "core/megabyte.hpp"
#include "core/parallel.hpp"
#include "inspect/inspect.hpp"
#include "output/summary.hpp"
#include "output/write_bake.hpp"
#include "render/report.hpp"
#include "settings/settings.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

constexpr const char* cache_name = ".lightkiln-cache";

/// An update does not give the bytes of a bake, so a bake must not take it for its own result.
std::string key_after_update(const std::string& key) { return key_of(key, std::string_view("update")).hex(); }

/// One run from a scene's file to a committed folder: a whole bake, an update, a shard, or the merging of `parts`.
class BakeRun {
 public:
  BakeRun(fs::path file, const fs::path& output, const Settings& settings, Parts* parts, Watch* watch, Observer& user)
      : file_(std::move(file)),
        parts_(parts),
        watch_(watch),
        settings_(with_preset(checked(settings))),
        observer_(user),
        clock_(observer_),
        folder_(output, file_),
        results_(settings.cache_dir.value_or(output / cache_name), "stage"),
        tiles_(settings.cache_dir.value_or(output / cache_name), "tile"),
        recorder_(results_, settings_),
        input_(watch != nullptr ? watch->input : own_input_),
        device_(watch != nullptr ? watch->device : own_device_) {}

  Summary finish() {
    Summary summary;
    with_threads(settings_.threads, [&] { summary = run_on_any_device(); });
    return summary;
  }

 private:
  Summary run_on_any_device() {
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

  Summary run_on_device() {
    start_device();
    if (!is_loaded_) load();
    const SceneKeys keys(input_.scene, settings_, device_->info());
    const std::string key = bake_key(input_, keys, settings_).hex();

    Summary summary = is_done(key) ? reuse() : summary_of(bake(keys, key));
    summary.inputs.assign(input_.files.begin(), input_.files.end());
    return summary;
  }

  void start_device() {
    clock_.start("device");
    DeviceOptions options{settings_.backend, settings_.tracer, settings_.device, settings_.threads,
                          settings_.device_memory_mb};
    // A close trial could go either way from shard to shard.
    if (!settings_.shard) options.on_slow_gpu = [&](std::string_view why) { observer_.note(why); };
    const Key choice = key_of(options.backend, options.tracer, options.index, options.threads, options.memory_mb);
    if (watch_ != nullptr && std::exchange(watch_->device_choice, choice) != choice) device_.reset();
    if (!device_) device_ = open_device(options);
    settings_.backend = device_->info().backend;
    settings_.tracer = device_->tracer();
  }

  void load() {
    clock_.start("load");
    if (parts_ == nullptr) {
      input_ = load_scene(file_, settings_, observer_, {}, input_.take_textures());
    } else {
      Observer told_by_the_shards;
      input_ = load_scene(file_, for_written_scene(settings_), told_by_the_shards, parts_->first().light_files());
      for (const std::string& warning : summary_of(parts_->first()).warnings) observer_.warn(warning);
    }
    folder_.protect(input_.files);
    if (watch_ != nullptr) watch_->on_loaded(input_);
    recorder_.open(folder_.earlier());
    clock_.start("inspect");
    about_file([&] {
      inspection_ = inspect_scene(input_.scene, settings_,
                                  [&](SideChoices& sides) { recorder_.review_sides(input_.scene, sides); });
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
    if (!settings_.cache || !earlier) return false;
    const OrderedJson stored = earlier->manifest.value("key", OrderedJson());
    if (stored != key && (!settings_.update || stored != key_after_update(key))) return false;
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
    summary.update.reset();
    if (settings_.update) summary.update = {.texel_share = 0, .probe_share = 0, .kept_layout = true};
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
    const BakeContext context{*device_,    keys,   atlases,   results,
                              checkpoints, clock_, observer_, recorder_.is_recording()};

    const std::optional<int> wanted_samples = settings_.samples;
    OrderedJson manifest;
    Summary summary;
    about_file([&] {
      const UpdatePlan plan = settings_.update ? recorder_.plan(context, input_.scene) : UpdatePlan{};
      const Inheritance* inherited = plan.inherited ? &*plan.inherited : nullptr;
      // A warning that --strict refuses may be still to come.
      if (watch_ != nullptr && !settings_.strict) commit_rough_light(context, inherited);
      manifest = start_manifest(folder_, input_);
      LitScene lit = settings_.time_limit ? light_in_time(context, input_.scene, start_, settings_)
                                          : light_scene(context, input_.scene, settings_, inherited);
      summary.settings = settings_;
      if (settings_.shard) return describe_part(folder_, input_, *settings_.shard, manifest);
      if (inherited == nullptr) {
        check_budget(lit.atlas, settings_, inspection_.doubts_units, observer_);
        align_to_blocks(context, input_.scene, settings_, lit);
      }
      check_result(lit, input_.scene, settings_, observer_);

      const RetracePlan* retrace = inherited != nullptr && inherited->retrace ? &*inherited->retrace : nullptr;
      HeldScales scales = retrace != nullptr ? recorder_.earlier()->scales : HeldScales();
      write_lit_scene(context, input_, lit, settings_, scales, folder_, manifest);
      summarize_lit_scene(lit, summary);
      if (settings_.update) summary.update = plan.summary;
      if (retrace != nullptr) count_traced(lit, *summary.update);
      clock_.start("write");
      recorder_.save(keys, input_.scene, key, lit, std::move(scales),
                     retrace != nullptr ? retrace->untraced : Untraced(), manifest);
    });
    observer_.refuse_warnings_if(settings_.strict);
    if (settings_.samples == wanted_samples)
      manifest["key"] = recorder_.earlier() != nullptr ? key_after_update(key) : key;
    summary.tile_seconds = checkpoints.tracing_seconds();
    StoredBake stored = commit(std::move(summary), std::move(manifest));
    clear_cache(stored);
    return stored;
  }

  /// The folder's record stays the earlier one, from which any later update goes on.
  void commit_rough_light(const BakeContext& context, const Inheritance* inherited) {
    Summary summary{settings_};
    const std::optional<LitScene> lit = light_roughly(context, input_.scene, inherited, summary.settings);
    if (!lit) return;
    OrderedJson manifest = start_manifest(folder_, input_);
    Observer told_by_the_finished_bake;
    const Record* earlier = recorder_.earlier();
    HeldScales scales = earlier != nullptr ? earlier->scales : HeldScales();
    write_lit_scene({*device_, context.keys, context.atlases, context.results, context.checkpoints, clock_,
                     told_by_the_finished_bake},
                    input_, *lit, summary.settings, scales, folder_, manifest);
    summarize_lit_scene(*lit, summary);
    manifest["rough"] = true;
    summary.warnings.emplace_back(rough_warning);
    if (earlier != nullptr) manifest["record"] = earlier->name;
    watch_->on_rough(summary_of(commit(std::move(summary), std::move(manifest))));
  }

  StoredBake commit(Summary summary, OrderedJson manifest) {
    clock_.progress(1);
    summary.device = device_->info();
    const DeviceUsage usage = device_->take_usage();
    summary.rays = usage.rays;
    if (usage.spilled_bytes > 0) {
      observer_.note(
          fmt::format("up to {} MB of texels and samples had no room on {}, and were reached in the host's memory, "
                      "which is slower; raise --device-memory",
                      usage.spilled_bytes / megabyte + 1, summary.device.name));
    }
    own_device_.reset();
    for (const Instance& instance : input_.scene.instances)
      summary.triangles += instance.mobility == Mobility::movable || instance.is_second_side()
                               ? 0
                               : input_.scene.meshes[instance.mesh].triangles.size();
    summary.stages = clock_.finish();
    summary.warnings.insert(summary.warnings.end(), observer_.warnings.begin(), observer_.warnings.end());
    summary.findings = inspection_.findings.notes;
    record_summary(summary, manifest);
    if (summary.settings.report && !settings_.shard) {
      const std::string page =
          write_report(folder_.staged(manifest), parts_ != nullptr ? "Merged bake" : file_.filename().string());
      manifest["report"] = folder_.write("report.html", std::as_bytes(std::span(page)));
    }
    if (settings_.update) folder_.spare_same_files();
    return folder_.commit(std::move(manifest));
  }

  void clear_cache(const StoredBake& stored) {
    if (!settings_.cache) return;
    // A folder that the user names may serve other bakes too. Checkpoints outlive a bake that ran out of time.
    const bool is_own = !settings_.cache_dir;
    recorder_.discard_earlier();
    results_.remove(false, is_own);
    if (stored.manifest.contains("key")) tiles_.remove(true, is_own);
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  fs::path file_;
  Parts* parts_;
  Watch* watch_;
  Settings settings_;
  RecordingObserver observer_;
  StageClock clock_;
  BakeFolder folder_;
  FileStore results_;
  FileStore tiles_;
  Recorder recorder_;
  LoadedScene own_input_;
  LoadedScene& input_;  ///< That, or the watch's.
  Inspection inspection_;
  bool is_loaded_ = false;
  std::unique_ptr<Device> own_device_;
  std::unique_ptr<Device>& device_;  ///< That, or the watch's.
};

}  // namespace

Summary bake(const fs::path& scene, const fs::path& output, const Settings& settings, Observer& observer) {
  return BakeRun(scene, output, settings, nullptr, nullptr, observer).finish();
}

Summary bake_watched(const fs::path& scene, const fs::path& output, const Settings& settings, Watch& watch,
                     Observer& observer) {
  return BakeRun(scene, output, settings, nullptr, &watch, observer).finish();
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
  return BakeRun(parts.input(), output, settings, &parts, nullptr, observer).finish();
}

}  // namespace lightkiln
