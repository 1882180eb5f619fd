#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "lightkiln/settings.hpp"

namespace lightkiln {

/// The settings of a JSON file whose keys are the options' names, and "nodes". Paths in it start from its folder.
/// Throws Failure::usage, naming the file.
Settings read_config(const std::filesystem::path& file);

/// A config that gives these settings.
nlohmann::ordered_json to_config(const Settings& settings);

}  // namespace lightkiln
