#include "settings/config.hpp"

#include <fmt/core.h>

#include <set>

#include "core/input_file.hpp"
#include "core/megabyte.hpp"
#include "core/spelling.hpp"
#include "lightkiln/error.hpp"
#include "settings/field_json.hpp"
#include "settings/typed_json.hpp"

namespace lightkiln {
namespace {

using Json = OrderedJson;

constexpr int max_depth = 8;
constexpr std::size_t max_bytes = 16 * megabyte;

[[noreturn]] void reject(const std::string& message) { throw Error(Failure::usage, message); }

[[noreturn]] void reject_key(const std::string& key, std::span<const std::string_view> known) {
  reject(fmt::format(R"(unknown key "{:.80}"; the nearest known key is "{}")", key,
                     nearest_spelling(key.substr(0, 80), known)));
}

Json parse(std::string_view bytes) {
  std::array<std::set<std::string>, max_depth + 1> keys;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& item) {
    if (depth >= max_depth) reject("it is nested deeper than any setting; remove the extra brackets");
    if (event == Json::parse_event_t::object_start) keys[depth + 1].clear();
    if (event == Json::parse_event_t::key && !keys[depth].insert(item.get<std::string>()).second) {
      reject(fmt::format("the key {} is there twice; keep one", item.dump()));
    }
    return true;
  };
  try {
    return Json::parse(to_strict_json(bytes), check);
  } catch (const Json::exception& error) {
    const std::string_view reason = error.what();
    reject(
        fmt::format("it is not JSON in UTF-8 or UTF-16 ({:.200}); mend it there", reason.substr(reason.find(' ') + 1)));
  }
}

void require_object(const Json& value, std::string_view what) {
  if (!value.is_object()) reject(fmt::format("{} is not an object; put its keys between {{ and }}", what));
}

template <class Owner>
void read_named(const std::string& table, const Json& objects, const Fields<Owner>& fields,
                const std::filesystem::path& folder, std::map<std::string, Owner>& owners) {
  require_object(objects, fmt::format("\"{}\"", table));
  for (const auto& [name, object] : objects.get_ref<const Json::object_t&>()) {
    const std::string label = fmt::format("\"{}\"", name);
    require_object(object, label);
    Owner& owner = owners[name];
    for (const auto& [key, value] : object.template get_ref<const Json::object_t&>()) {
      if (!read_field(fields, key, value, folder, label, owner)) reject_key(key, names_of(fields));
    }
  }
}

void read_key(const std::string& key, const Json& value, const std::filesystem::path& folder, Settings& settings) {
  if (key == "$schema" || read_field(bake_options(), key, value, folder, "the bake", settings)) return;
  for (const Field<Settings>& option : bake_options()) {
    if (!option.value_name.empty() || key != fmt::format("no-{}", option.name)) continue;
    const std::string text = flag_text(value, option.shape, folder);
    return set_option(option, text == "true" ? "false" : text == "false" ? "true" : text, settings);
  }
  std::vector<std::string_view> known = names_of(bake_options());
  for_each_named_table([&](const char* table, auto member, const auto& fields) {
    known.emplace_back(table);
    if (key == table) read_named(key, value, fields, folder, settings.*member);
  });
  if (std::ranges::find(known, key) == known.end()) reject_key(key, known);
}

}  // namespace

Settings from_config(const Json& root, const std::filesystem::path& folder) {
  require_object(root, "the config");
  Settings settings;
  for (const auto& [key, value] : root.get_ref<const Json::object_t&>()) read_key(key, value, folder, settings);
  return settings;
}

Settings parse_config(std::string_view bytes, const std::filesystem::path& folder) {
  if (bytes.size() > max_bytes)
    reject(fmt::format("it is larger than the limit of {} MB; check that it is a config", max_bytes / megabyte));
  return from_config(parse(bytes), folder);
}

Settings read_config(const std::filesystem::path& file) try {
  return parse_config(read_input_file(file, "the file").text(), file.parent_path());
} catch (const Error& error) {
  reject(fmt::format("{}: {}", file.string(), error.what()));
}

Json to_config(const Settings& settings) {
  Json config = write_fields(bake_options(), settings);
  for_each_named_table([&](const char* table, auto member, const auto& fields) {
    for (const auto& [name, owner] : settings.*member) config[table][name] = write_fields(fields, owner);
  });
  return config;
}

}  // namespace lightkiln
