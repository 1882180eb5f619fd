#include "bake/recorder.hpp"

namespace lightkiln {

void Recorder::open(const std::optional<StoredBake>& folder) {
  if (!settings_.update) return;
  if (folder) earlier_ = load_record(*folder, store_);
  why_no_earlier_ = !settings_.lightmaps ? "changes of light are measured on lightmaps, and there are none"
                    : !folder            ? "the folder has no bake"
                    : !folder->manifest.contains("record")
                        ? "the bake in the folder kept too little to go on from"
                        : "the cache of the bake in the folder is gone, damaged or from another build of lightkiln";
}

void Recorder::review_sides(const Scene& scene, SideChoices& sides) {
  if (earlier_) keep_sides(earlier_->sketch, scene, sides);
  if (settings_.cache && !settings_.shard) record_.emplace().sketch = sketch_scene(scene, sides);
}

void Recorder::describe(const SceneKeys& keys, const Scene& scene) {
  record_->sketch.images = keys.images;
  record_->options = OptionKeys::of(scene, keys, settings_, is_converged_);
}

UpdatePlan Recorder::plan(const BakeContext& context, const Scene& scene) {
  UpdatePlan plan{{.afresh = why_no_earlier_}};
  if (earlier_ && record_) {
    describe(context.keys, scene);
    plan = plan_update(context, scene, settings_, *earlier_, *record_);
  }
  if (!plan.summary.afresh.empty())
    context.observer.note(fmt::format("baking afresh{}, since {}",
                                      plan.summary.kept_layout ? " in the same layout" : "", plan.summary.afresh));
  return plan;
}

void Recorder::save(const SceneKeys& keys, const Scene& scene, const std::string& key, const LitScene& lit,
                    HeldScales scales, Untraced untraced, OrderedJson& manifest) {
  if (!record_ || lit.atlas.pages.empty()) return;
  describe(keys, scene);
  record_->name = key_of(key, settings_.samples, earlier_ ? earlier_->name : "").hex();
  record_->is_update = earlier_.has_value();
  record_->scales = std::move(scales);
  record_->untraced = std::move(untraced);
  save_record(*record_, lit, store_);
  manifest["record"] = record_->name;
}

void Recorder::discard_earlier() {
  const Record none;
  if (earlier_) discard_record(*earlier_, record_ ? *record_ : none, settings_.cache_dir.has_value(), store_);
}

}  // namespace lightkiln
