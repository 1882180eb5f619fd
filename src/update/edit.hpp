// What differs between the scene of a bake and the scene as it is now.
#pragma once

#include "lightkiln/bake.hpp"
#include "update/sketch.hpp"

namespace lightkiln {

enum class Change : std::uint8_t {
  none,
  look,  ///< It stops the same rays, but reflects or emits other light.
  form,  ///< It is in only one of the scenes, as far as rays can tell.
};

/// The scene before or after an edit, cut by its sides.
struct Version {
  Sketch sketch;
  std::vector<Change> instances;
  std::vector<std::uint32_t> changed_lights;

  [[nodiscard]] const Scene& scene() const { return sketch.scene; }
};

struct Edit {
  Version before;
  Version after;
  /// For each instance after it, the one before it whose texels it keeps, or `no_index`.
  std::vector<std::uint32_t> predecessors;
  std::vector<bool> has_moved;  ///< For each instance after it.

  /// Fills in the summary's names.
  void describe(UpdateSummary& summary) const;
};

/// The sketches are not yet cut by their sides.
Edit compare_scenes(Sketch before, Sketch after);

}  // namespace lightkiln
