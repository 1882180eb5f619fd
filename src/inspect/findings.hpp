// What inspecting a scene has to tell its user, a line each.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "scene/scene.hpp"

namespace lightkiln {

struct Findings {
  std::vector<std::string> notes;     ///< What was guessed or mended.
  std::vector<std::string> warnings;  ///< What stays wrong.
};

/// `"A", "B" and "C"`, each once, and past ten only how many more there are.
std::string list_names(std::span<const std::string> names);
/// The same for the nodes of some instances.
std::string list_names(const Scene& scene, std::span<const std::uint32_t> instances);

}  // namespace lightkiln
