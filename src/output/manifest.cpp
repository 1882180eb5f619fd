#include "output/manifest.hpp"

#include "core/key.hpp"
#include "settings/config.hpp"

namespace lightkiln {
namespace {

constexpr int max_depth = 32;

bool is_plain_name(const std::string& name) {
  return !name.empty() && !name.starts_with('.') &&
         name.find_first_of(std::string_view("/\\\0", 3)) == std::string::npos;
}

}  // namespace

StoredBake::StoredBake(const std::filesystem::path& place) : folder(place) {
  reading([&] {
    manifest = read(manifest_name, [](const SharedBytes& bytes) {
      return OrderedJson::parse(bytes.text(), [](int depth, OrderedJson::parse_event_t, const OrderedJson&) {
        if (depth >= max_depth) throw Error(Failure::input, "it is nested deeper than any manifest; bake again");
        return true;
      });
    });
    if (const double version = manifest.at("format_version"); version > format_version) {
      throw Error(Failure::input,
                  fmt::format("{}: it has format version {}, and this lightkiln reads up to {}; upgrade lightkiln",
                              (folder / manifest_name).string(), version, format_version));
    }
    if (!manifest.at("contents").is_object()) refuse_damaged("its contents are not an object");
  });
}

void StoredBake::refuse_damaged(std::string_view detail) const {
  throw Error(Failure::input, fmt::format("{}: it is not a whole lightkiln manifest ({:.120}); bake again",
                                          (folder / manifest_name).string(), detail));
}

void StoredBake::require_whole() const {
  if (manifest.contains("part"))
    throw Error(Failure::input, fmt::format("{}: it is one shard of a bake; run `lightkiln merge` on all of them first",
                                            folder.string()));
}

std::filesystem::path StoredBake::path_of(const OrderedJson& name) const {
  if (!name.is_string() || !is_plain_name(name))
    refuse_damaged(fmt::format("{} is no file in its folder", to_text(name)));
  return folder / name.get<std::string>();
}

std::set<std::string> StoredBake::files() const {
  std::set<std::string> names;
  for (const auto& entry : manifest.at("contents").items()) {
    if (is_plain_name(entry.key())) names.insert(entry.key());
  }
  return names;
}

bool StoredBake::is_intact(const std::string& name) const try {
  return read(name, [](const SharedBytes& bytes) { return describe_content(bytes.span()); }) ==
         manifest.at("contents").at(name);
} catch (const Error&) {
  return false;
}

std::optional<std::string> StoredBake::first_altered() const {
  for (const std::string& name : files()) {
    if (!is_intact(name)) return name;
  }
  return std::nullopt;
}

Settings StoredBake::settings() const try {
  return reading([&] { return from_config(manifest.at("settings")); });
} catch (const Error& error) {
  if (error.failure() != Failure::usage) throw;
  refuse_damaged(error.what());
}

FileMap StoredBake::light_files() const {
  FileMap copies;
  reading([&] {
    for (const auto& entry : manifest.at("light_files").items()) copies[entry.key()] = path_of(entry.value());
  });
  return copies;
}

OrderedJson describe_content(std::span<const std::byte> bytes) {
  return {{"bytes", bytes.size()}, {"xxh128", checksum(bytes).hex()}};
}

std::string to_text(const OrderedJson& json) { return json.dump(2, ' ', false, OrderedJson::error_handler_t::replace); }

Settings for_written_scene(Settings settings) {
  settings.units = 1;
  settings.up_axis = Axis::y;
  settings.allow_read.reset();
  return settings;
}

}  // namespace lightkiln
