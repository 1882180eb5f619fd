// Settings as a JSON config, and its schema.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "settings/options.hpp"

namespace lightkiln {

/// The settings of a config's text, as people type it. Throws Failure::usage.
Settings parse_config(std::string_view bytes, const std::filesystem::path& folder);
Settings from_config(const nlohmann::ordered_json& root, const std::filesystem::path& folder = {});

/// A config that gives these settings.
nlohmann::ordered_json to_config(const Settings& settings);

/// The JSON Schema of a config.
std::string config_schema();

/// Calls `visit(key, member, fields)` for each part of a config that holds objects by name.
template <class Visit>
void for_each_named_table(const Visit& visit) {
  visit("nodes", &Settings::nodes, node_fields());
  visit("lights", &Settings::lights, light_fields());
  visit("materials", &Settings::materials, material_fields());
  visit("density-volumes", &Settings::density_volumes, density_volume_fields());
  visit("reflection-probes", &Settings::reflection_probes, reflection_probe_fields());
}

}  // namespace lightkiln
