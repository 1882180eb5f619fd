// One run's dealings with records: it goes on from the earlier one if it is an update, and leaves its own.
#pragma once

#include "bake/plan_update.hpp"

namespace lightkiln {

class Recorder {
 public:
  /// Both must outlive it. The settings are those of the run, which fills them in as it goes.
  Recorder(FileStore& store, const Settings& settings)
      : store_(store), settings_(settings), is_converged_(!settings.bounces) {}

  /// Comes first. `folder` is the bake that was there.
  void open(const std::optional<StoredBake>& folder);
  /// For inspect_scene().
  void review_sides(const Scene& scene, SideChoices& sides);

  [[nodiscard]] bool is_recording() const { return record_.has_value(); }
  /// Null unless it is an update that has found one.
  [[nodiscard]] const Record* earlier() const { return earlier_ ? &*earlier_ : nullptr; }

  /// Tells the observer if all is to be traced, and why.
  [[nodiscard]] UpdatePlan plan(const BakeContext& context, const Scene& scene);
  /// Saves the record, and names it in the manifest. `key` is the bake's.
  void save(const SceneKeys& keys, const Scene& scene, const std::string& key, const LitScene& lit, HeldScales scales,
            Untraced untraced, OrderedJson& manifest);
  /// Once that manifest is in the folder.
  void discard_earlier();

 private:
  void describe(const SceneKeys& keys, const Scene& scene);

  FileStore& store_;
  const Settings& settings_;
  bool is_converged_;
  std::optional<Record> earlier_;
  std::string why_no_earlier_;
  std::optional<Record> record_;
};

}  // namespace lightkiln
