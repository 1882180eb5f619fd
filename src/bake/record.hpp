// What a bake leaves in its cache for an update to go on from. Its manifest names it.
#pragma once

#include "bake/light_scene.hpp"
#include "output/file_store.hpp"
#include "output/held_scales.hpp"
#include "output/manifest.hpp"

namespace lightkiln {

/// Of all that is not the scene's objects and lights, by what must be made anew if it changes.
struct OptionKeys {
  /// `settings` have their preset and their bounces.
  static OptionKeys of(const Scene& scene, const SceneKeys& keys, const Settings& settings, bool is_converged);

  Key layout;
  Key sampling;
  Key makeup;  ///< The light groups, the shadowmask's channels and the levels of detail.
  Key sky;
  Key volume;
  int bounces = 0;
  bool is_converged = false;  ///< Whether a pilot has counted them, whose count varies with any edit.

  /// Whether light that was traced with `earlier` can stand beside this.
  [[nodiscard]] bool samples_like(const OptionKeys& earlier) const;
};

struct Record {
  std::string name;
  bool is_update = false;
  Sketch sketch;
  OptionKeys options;
  StoredKeys stored;
  Untraced untraced;
  HeldScales scales;

  static void members(auto& self, auto& visit) {
    visit(self.name, self.is_update, self.sketch, self.options, self.stored, self.untraced, self.scales);
  }
};

/// Empty if the bake names none, or if it is gone, damaged, or from another build of lightkiln.
std::optional<Record> load_record(const StoredBake& bake, Store& store);

/// Saves it, with those parts of `lit` that the store lacks.
void save_record(Record& record, const LitScene& lit, Store& store);

/// Removes what only `earlier` needs. A store that other bakes share keeps all but what an update wrote.
void discard_record(const Record& earlier, const Record& successor, bool is_shared, FileStore& store);

}  // namespace lightkiln
