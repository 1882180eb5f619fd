#include "scene/interpret/extras.hpp"

#include "core/refusal.hpp"
#include "core/spelling.hpp"
#include "settings/field_json.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

const Json& own_extras(const Json& object) { return member(member(object, "extras"), "lightkiln"); }

/// Calls `unknown` with each key that is not among the fields.
template <class Owner>
Owner parse_extras(const Json& object, const std::string& owner, const Fields<Owner>& fields,
                   const std::function<void(const std::string&)>& unknown) {
  const Json& extras = own_extras(object);
  Owner result;
  if (extras.is_null()) return result;
  if (!extras.is_object()) {
    refuse(fmt::format("extras.lightkiln of {} is not an object", owner), R"(write it like {"mobility": "static"})");
  }
  for (const auto& [key, value] : extras.get_ref<const Json::object_t&>()) {
    try {
      if (!read_field(fields, key, OrderedJson::parse(value.dump()), {}, owner, result)) unknown(key);
    } catch (const Error& error) {
      throw Error(Failure::input, error.what());
    }
  }
  return result;
}

void warn_of_key(const std::string& key, const std::string& owner, const std::vector<std::string_view>& known,
                 Observer& observer) {
  observer.warn(fmt::format(R"(extras.lightkiln of {} has the unknown key "{:.80}"; the nearest known key is "{}")",
                            owner, key, nearest_spelling(key.substr(0, 80), known)));
}

void warn_of_misplaced_extras(std::span<const Json> objects, std::string_view kind, Observer& observer) {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    for (const auto& entry : own_extras(objects[i]).items()) {
      observer.warn(fmt::format(R"(the key "{:.80}" in extras.lightkiln of {} has no effect; "{}" goes on a node)",
                                entry.key(), label(kind, objects[i], i),
                                nearest_spelling(entry.key().substr(0, 80), names_of(node_fields()))));
    }
  }
}

/// `more_keys` gives those that an object may have besides the fields.
template <class Owner>
std::vector<Owner> read_all(std::span<const Json> objects, std::string_view kind, const Fields<Owner>& fields,
                            const std::map<std::string, Owner>& named,
                            std::vector<std::string_view> (*more_keys)(const Json&), Observer& observer) {
  std::vector<Owner> result(objects.size());
  std::set<std::string> names;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    if (!own_extras(objects[i]).is_null()) {
      const std::string owner = label(kind, objects[i], i);
      result[i] = parse_extras(objects[i], owner, fields, [&](const std::string& key) {
        std::vector<std::string_view> known = names_of(fields);
        std::ranges::copy(more_keys(objects[i]), std::back_inserter(known));
        if (std::ranges::find(known, key) == known.end()) warn_of_key(key, owner, known, observer);
      });
    }
    if (named.empty()) continue;
    // One without a name goes by what messages call it.
    const auto entry = named.find(*names.insert(name_of(kind, objects[i], i)).first);
    if (entry != named.end()) override_fields(fields, entry->second, result[i]);
  }
  for (const auto& entry : named) {
    if (!names.contains(entry.first)) reject_name(kind, entry.first, names);
  }
  return result;
}

bool holds_light(const Json& node) {
  return !extension(node, "KHR_lights_punctual").is_null() || own_extras(node).contains("type");
}

}  // namespace

void reject_name(std::string_view kind, const std::string& name, std::set<std::string> names, std::string_view remedy) {
  names.erase("");
  const std::vector<std::string_view> candidates(names.begin(), names.end());
  const std::string hint = names.empty() ? fmt::format("it has no {} with a name", kind)
                                         : fmt::format("the nearest is \"{}\"", nearest_spelling(name, candidates));
  throw Error(Failure::usage,
              fmt::format("the settings name the {} \"{}\", which the scene lacks; {}{}", kind, name, hint, remedy));
}

std::vector<NodeSettings> read_node_settings(const Json& root, const Settings& settings, Observer& observer) {
  warn_of_misplaced_extras(items(root, "scenes"), "scene", observer);
  warn_of_misplaced_extras(items(root, "meshes"), "mesh", observer);
  const std::span<const Json> nodes = items(root, "nodes");
  const auto light_keys = [](const Json& node) {
    return holds_light(node) ? names_of(light_fields()) : std::vector<std::string_view>{};
  };
  std::vector<NodeSettings> result = read_all(nodes, "node", node_fields(), settings.nodes, +light_keys, observer);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (result[i].mobility == Mobility::stationary && nodes[i].contains("mesh") && !nodes[i].contains("children") &&
        !holds_light(nodes[i])) {
      observer.warn(
          fmt::format("{} is baked as static, since only lights can be stationary", label("node", nodes[i], i)));
    }
  }
  return result;
}

std::vector<MaterialSettings> read_material_settings(const Json& root, const Settings& settings, Observer& observer) {
  const auto no_keys = [](const Json&) { return std::vector<std::string_view>{}; };
  return read_all(items(root, "materials"), "material", material_fields(), settings.materials, +no_keys, observer);
}

LightSettings read_light_extras(const Json& light, std::size_t index, Observer& observer) {
  const std::string owner = label("light", light, index);
  return parse_extras(light, owner, light_fields(),
                      [&](const std::string& key) { warn_of_key(key, owner, names_of(light_fields()), observer); });
}

LightSettings read_light_extras_of_node(const Json& node, std::size_t index) {
  if (!holds_light(node)) return {};
  // read_node_settings() has warned of keys that belong to neither.
  return parse_extras(node, label("node", node, index), light_fields(), [](const std::string&) {});
}

}  // namespace lightkiln
