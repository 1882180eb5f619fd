#include "bake/parts.hpp"

#include "backend/cpu/processor.hpp"
#include "core/version.hpp"
#include "output/file_store.hpp"

namespace lightkiln {
namespace {

constexpr const char* input_name = "input.glb";

std::string tile_name(const Key& key) { return fmt::format("tile_{}.bin", key.hex()); }

[[noreturn]] void refuse(const StoredBake& part, std::string_view cause) {
  throw Error(Failure::input, fmt::format("{}: {}", part.folder.string(), cause));
}

std::size_t number_of(const StoredBake& part, const char* key) {
  return part.reading([&] { return part.manifest.at("part").at(key).get<std::size_t>(); });
}

void check_part(const StoredBake& part, const StoredBake& first) {
  if (!part.manifest.contains("part"))
    refuse(part, "it is a whole bake, and no shard; give the folders that `bake --shard` wrote");
  part.reading([&] {
    if (part.manifest.at("part").at("build") != source_id)
      refuse(part, "another version of lightkiln wrote it; merge with that one, or bake the shards again");
    if (number_of(part, "count") != number_of(first, "count"))
      refuse(part, fmt::format("it is one of {} shards and {} one of {}, so they are not of the same bake; delete the "
                               "parts that an earlier bake left, or give every shard the same count",
                               number_of(part, "count"), first.folder.string(), number_of(first, "count")));
    if (part.manifest.at("key") != first.manifest.at("key"))
      refuse(part, fmt::format("it is not of the same bake as {}; give every shard the same scene, options and kind "
                               "of device",
                               first.folder.string()));
  });
  if (const std::optional<std::string> name = part.first_altered())
    refuse(part, fmt::format("its file {} is missing or damaged; copy or bake this shard again", *name));
}

/// If such parts fit, their light differs no more than with another seed, so `--strict` lets this pass.
void note_processors(const std::vector<StoredBake>& parts, Observer& observer) {
  std::map<std::string, std::string> first_on{{processor_kind(), "this merge"}};
  for (const StoredBake& part : parts)
    part.reading([&] { first_on.try_emplace(part.manifest.at("part").at("processor"), part.folder.string()); });
  if (first_on.size() == 1) return;
  std::vector<std::string> places;
  for (const auto& [kind, place] : first_on) places.push_back(fmt::format("{} on {}", place, kind));
  observer.note(
      fmt::format("processors that round differently took part ({}), so the bytes can differ from one bake's, "
                  "or the parts may not fit; to be sure, run the shards and the merge on one kind",
                  fmt::join(places, ", ")));
}

}  // namespace

std::optional<SharedBytes> PartWriter::load_bytes(const Key& key) {
  std::optional<SharedBytes> bytes = checkpoints_.load_bytes(key);
  if (bytes) folder_.write(tile_name(key), seal(bytes->span()));
  return bytes;
}

void PartWriter::save_bytes(const Key& key, std::span<const std::byte> bytes) {
  checkpoints_.save_bytes(key, bytes);
  folder_.write(tile_name(key), seal(bytes));
}

void describe_part(BakeFolder& folder, const LoadedScene& input, const Shard& shard, OrderedJson& manifest) {
  manifest["part"] = {
      {"index", shard.index}, {"count", shard.count}, {"build", source_id}, {"processor", processor_kind()}};
  if (shard.index == 0) folder.write(input_name, write_document(*input.document));
}

Parts::Parts(const std::vector<std::filesystem::path>& folders, Observer& observer) {
  if (folders.empty()) throw Error(Failure::usage, "name the folders of all shards");
  for (const std::filesystem::path& folder : folders) {
    if (std::error_code absent; is_directory(folder, absent) && !exists(folder / manifest_name, absent))
      throw Error(Failure::input, fmt::format("{}: it has no {}, so no shard has finished there; run its task again",
                                              folder.string(), manifest_name));
    parts_.emplace_back(folder);
    check_part(parts_.back(), parts_[0]);
    for (const std::string& name : parts_.back().files()) files_[name] = folder / name;
  }
  std::ranges::stable_sort(parts_, {}, [](const StoredBake& part) { return number_of(part, "index"); });
  const std::size_t count = number_of(parts_[0], "count");
  for (std::size_t i = 1; i < parts_.size(); ++i) {
    if (number_of(parts_[i], "index") == number_of(parts_[i - 1], "index"))
      refuse(parts_[i], fmt::format("shard {} is repeated, as {} is that one too; give each once",
                                    number_of(parts_[i], "index"), parts_[i - 1].folder.string()));
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (i == parts_.size() || number_of(parts_[i], "index") != i)
      refuse(parts_[0], fmt::format("shard {} of its {} is missing; give the folders of all", i, count));
  }
  note_processors(parts_, observer);
}

std::optional<SharedBytes> Parts::load_bytes(const Key& key) {
  const auto file = files_.find(tile_name(key));
  return file == files_.end() ? std::nullopt : unseal(file->second);
}

std::filesystem::path Parts::input() const { return first().path_of(input_name); }

}  // namespace lightkiln
