#include "bake/parts.hpp"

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
    if (part.manifest.at("key") != first.manifest.at("key") || number_of(part, "count") != number_of(first, "count"))
      refuse(part,
             fmt::format(
                 "it is not of the same bake as {}; give every shard the same scene, options, kind of device and count",
                 first.folder.string()));
  });
  if (const std::optional<std::string> name = part.first_altered())
    refuse(part, fmt::format("its file {} is missing or damaged; copy or bake this shard again", *name));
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
  manifest["part"] = {{"index", shard.index}, {"count", shard.count}, {"build", source_id}};
  if (shard.index == 0) folder.write(input_name, write_document(*input.document));
}

Parts::Parts(const std::vector<std::filesystem::path>& folders) {
  if (folders.empty()) throw Error(Failure::usage, "name the folders of all shards");
  for (const std::filesystem::path& folder : folders) {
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
}

std::optional<SharedBytes> Parts::load_bytes(const Key& key) {
  const auto file = files_.find(tile_name(key));
  return file == files_.end() ? std::nullopt : unseal(file->second);
}

std::filesystem::path Parts::input() const { return first().path_of(input_name); }

}  // namespace lightkiln
