#include "settings/config.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "lightkiln/error.hpp"
#include "scene/files.hpp"
#include "scene/spelling.hpp"
#include "settings/options.hpp"
#include "settings/typed_json.hpp"
#include "settings/values.hpp"

namespace lightkiln {
namespace {

using Json = nlohmann::ordered_json;

constexpr int max_depth = 8;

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

/// A value as it would follow its flag.
std::string flag_text(const Json& value) {
  if (!value.is_array()) return value.is_string() ? value.get<std::string>() : value.dump();
  std::string text;
  for (const Json& item : value)
    text += (text.empty() ? "" : ",") + (item.is_string() ? item.get<std::string>() : item.dump());
  return text;
}

void require_object(const Json& value, std::string_view what) {
  if (!value.is_object()) reject(fmt::format("{} is not an object; put its keys between {{ and }}", what));
}

NodeSettings read_node(const std::string& name, const Json& fields) {
  require_object(fields, fmt::format("the node \"{}\"", name));
  NodeSettings node;
  for (const auto& [key, value] : fields.get_ref<const Json::object_t&>()) {
    constexpr std::array<std::string_view, 2> known{"mobility", "density_scale"};
    if (key != known[0] && key != known[1]) reject_key(key, known);
    try {
      if (key == known[0]) node.mobility = static_cast<Mobility>(parse_choice(flag_text(value), mobility_names));
      if (key == known[1]) node.density_scale = static_cast<float>(parse_number(flag_text(value), 1e-9, 1e9));
    } catch (const Error& error) {
      reject(fmt::format("the {} of \"{}\" cannot be {:.80}; {}", key, name, value.dump(), error.what()));
    }
  }
  return node;
}

void read_option(const std::string& key, const Json& value, Settings& settings) {
  std::vector<std::string_view> known{"nodes"};
  for (const Option& option : options()) {
    known.push_back(option.name);
    if (key == option.name) return set_option(option, flag_text(value), settings);
    if (option.value_name.empty() && key == fmt::format("no-{}", option.name)) {
      const std::string text = flag_text(value);
      return set_option(option, text == "true" ? "false" : text == "false" ? "true" : text, settings);
    }
  }
  reject_key(key, known);
}

}  // namespace

Settings read_config(const std::filesystem::path& file) try {
  const SharedBytes bytes = read_input_file(file, "the file");
  const Json root = parse({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  require_object(root, "the config");
  Settings settings;
  for (const auto& [key, value] : root.get_ref<const Json::object_t&>()) {
    if (key != "nodes") {
      read_option(key, value, settings);
      continue;
    }
    require_object(value, "\"nodes\"");
    for (const auto& [name, fields] : value.get_ref<const Json::object_t&>())
      settings.nodes[name] = read_node(name, fields);
  }
  if (auto* sky = settings.sky ? std::get_if<std::filesystem::path>(&*settings.sky) : nullptr)
    *sky = file.parent_path() / *sky;
  return settings;
} catch (const Error& error) {
  reject(fmt::format("{}: {}", file.string(), error.what()));
}

Json to_config(const Settings& settings) {
  Json config = Json::object();
  for (const Option& option : options()) {
    const std::optional<std::string> text = option.print(settings);
    if (!text) continue;
    const bool is_literal = option.value_name.empty() || looks_like_numbers(*text);
    config[std::string(option.name)] =
        !is_literal ? Json(*text) : Json::parse(text->find(',') == std::string::npos ? *text : "[" + *text + "]");
  }
  for (const auto& [name, node] : settings.nodes) {
    Json& fields = config["nodes"][name] = Json::object();
    if (node.mobility) fields["mobility"] = mobility_names[static_cast<std::size_t>(*node.mobility)];
    if (node.density_scale) fields["density_scale"] = *node.density_scale;
  }
  return config;
}

}  // namespace lightkiln
