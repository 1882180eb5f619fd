#include "cli/place_shard.hpp"

#include <fstream>

#include "core/input_file.hpp"
#include "core/key.hpp"
#include "core/version.hpp"
#include "output/manifest.hpp"
#include "output/write_file.hpp"
#include "settings/config.hpp"
#include "settings/launcher.hpp"
#include "system/files.hpp"

namespace lightkiln::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* record_name = ".lightkiln-array";
constexpr std::string_view part_prefix = "part-";

/// The array that a part belongs to.
struct Record {
  TaskArray array;
  std::string request;  ///< See request_of().
};

/// Tells one bake from another before the scene is loaded.
std::string request_of(const fs::path& scene, Settings settings) try {
  settings.shard.reset();
  settings.device.reset();
  settings.cache_dir.reset();
  settings.threads = 0;
  return key_of(std::string_view(source_id), checksum(read_input_file(scene, "the file").span()),
                to_text(to_config(settings)))
      .hex();
} catch (const Error& error) {
  throw Error(error.failure(), fmt::format("{}: {}", scene.string(), error.what()));
}

fs::path part_folder(const fs::path& output, int index) { return output / fmt::format("{}{}", part_prefix, index); }

std::vector<fs::path> part_folders(const fs::path& output) {
  std::vector<fs::path> folders;
  for (const std::string& name : os::names_in(output)) {
    if (name.starts_with(part_prefix)) folders.push_back(output / name);
  }
  return folders;
}

std::optional<Shard> finished_shard(const fs::path& folder) try {
  return StoredBake(folder).settings().shard;
} catch (const Error&) {
  return std::nullopt;
}

std::optional<Record> latest_record(const fs::path& output) {
  std::optional<std::pair<fs::file_time_type, fs::path>> latest;
  for (const fs::path& folder : part_folders(output)) {
    std::error_code absent;
    const fs::file_time_type written = fs::last_write_time(folder / record_name, absent);
    if (!absent && (!latest || written > latest->first)) latest = {written, folder / record_name};
  }
  if (!latest) return std::nullopt;
  Record record;
  TaskArray& array = record.array;
  const bool is_whole =
      std::ifstream(latest->second) >> array.first >> array.last >> array.step >> array.count >> record.request &&
      array.first >= 0 && array.last >= array.first && array.step > 0 && array.count <= max_shards;
  return is_whole ? std::optional(record) : std::nullopt;
}

void write_record(const fs::path& folder, const Record& record) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail_writing(folder, error);
  const auto [first, last, step, count] = record.array;
  const std::string text = fmt::format("{} {} {} {} {}\n", first, last, step, count, record.request);
  replace_file(folder / record_name, std::as_bytes(std::span(text)));
}

void refuse_amid_more_shards(const fs::path& output, int count) {
  for (const fs::path& folder : part_folders(output)) {
    const std::optional<Shard> held = finished_shard(folder);
    if (!held || held->count <= count) continue;
    throw Error(
        Failure::output,
        fmt::format("{}: it holds finished shard {}/{}, and this job array would start a bake in {} beside it; "
                    "to redo shard I, give --shard I/{} -o {}I, or to start anew, delete the parts",
                    folder.string(), held->index, held->count, count, held->count, (output / part_prefix).string()));
  }
}

/// Whether all that is known of the task's own array is in `range`.
bool lies_within(const ArrayTask& task, const TaskArray& range) {
  const TaskArray& own = task.array;
  const int second = own.is_range() && own.count > 1 ? own.first + own.step : own.first;
  return std::ranges::all_of(std::array{own.first, second, task.number, own.last},
                             [&](int number) { return range.index_of(number) >= 0; });
}

/// The array whose numbering the task follows: the latest one in `output` if it is a repeat from that, else its own.
Record array_for(const ArrayTask& task, const std::string& request, const fs::path& output) {
  const TaskArray& own = task.array;
  const std::optional<Record> latest = latest_record(output);
  const bool is_repeat = latest && lies_within(task, latest->array);
  // The first few tasks could as well be a shorter array, which they are if they bake something else.
  const bool starts_anew = is_repeat && request != latest->request && own.count > 1 && own.is_range() &&
                           own.first == latest->array.first && own.step == latest->array.step;
  if (is_repeat && !starts_anew) return *latest;
  if (own.index_of(task.number) < 0) {
    throw Error(Failure::usage,
                fmt::format("--shard auto cannot number task {} of a job array that is a list, and repeats no array "
                            "that wrote to {}; submit a range such as --array=0-{}, or give --shard I/N",
                            task.number, output.string(), own.count - 1));
  }
  if (!starts_anew) refuse_amid_more_shards(output, own.count);
  return {own, request};
}

}  // namespace

fs::path place_shard(Shard& shard, const fs::path& scene, const Settings& settings, const fs::path& output,
                     Observer& observer) {
  if (const std::optional<ArrayTask> task = shard.automatic ? slurm_array_task() : std::nullopt) {
    const Record record = array_for(*task, request_of(scene, settings), output);
    shard = {record.array.index_of(task->number), record.array.count, true};
    if (record.array != task->array) {
      observer.note(fmt::format("task {} is shard {}/{}, as in the job array that wrote to {} before", task->number,
                                shard.index, shard.count, output.string()));
    } else if (shard.count == 1) {
      observer.note("this job array has one task, which bakes everything; to redo one shard, give --shard I/N");
    }
    write_record(part_folder(output, shard.index), record);
  } else if (std::error_code ignored; shard.automatic) {
    fs::remove(part_folder(output, shard.index) / record_name, ignored);
  }
  // Every rank runs the same command line.
  fs::path folder = shard.automatic ? part_folder(output, shard.index) : output;
  if (const std::optional<Shard> held = finished_shard(folder);
      held && (held->index != shard.index || held->count != shard.count)) {
    observer.warn(
        fmt::format("{} holds finished shard {}/{}, which {}/{} will replace; to keep it, stop this bake and "
                    "choose another -o",
                    folder.string(), held->index, held->count, shard.index, shard.count));
  }
  return folder;
}

}  // namespace lightkiln::cli
