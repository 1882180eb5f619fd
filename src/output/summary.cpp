#include "output/summary.hpp"

#include "settings/config.hpp"

namespace lightkiln {
namespace {

double rounded(double seconds) { return std::round(seconds * 1e4) / 1e4; }

VolumeSummary summarize_volume(const OrderedJson& volume) {
  const OrderedJson& dropped = volume.at("dropped");
  VolumeSummary summary{{},
                        volume.at("bytes"),
                        volume.at("probes"),
                        dropped.at("buried"),
                        dropped.at("predicted"),
                        dropped.at("over_budget"),
                        {},
                        dropped.value("unvisited", std::uint64_t{0})};
  for (const OrderedJson& level : volume.at("levels"))
    summary.levels.push_back({level.at("cell"), level.at("bricks"), level.at("bytes")});
  for (const OrderedJson& chunk : volume.at("chunks")) summary.chunks.push_back(chunk.at("name"));
  return summary;
}

/// Calls `visit(key, member)` for each.
void for_each_key(auto& update, const auto& visit) {
  visit("moved", update.moved);
  visit("added", update.added);
  visit("removed", update.removed);
  visit("reshaped", update.reshaped);
  visit("restyled", update.restyled);
  visit("lights", update.lights);
  visit("texel_share", update.texel_share);
  visit("probe_share", update.probe_share);
  visit("kept_layout", update.kept_layout);
  visit("afresh", update.afresh);
}

}  // namespace

void record_summary(const Summary& summary, OrderedJson& manifest) {
  manifest["settings"] = to_config(summary.settings);
  manifest["device"] = {
      {"name", summary.device.name}, {"driver", summary.device.driver}, {"hardware", summary.device.hardware}};
  manifest["counts"] = {
      {"triangles", summary.triangles}, {"charts", summary.charts}, {"texels", summary.texels}, {"rays", summary.rays}};
  if (summary.density_range) manifest["density_range"] = *summary.density_range;
  manifest["seconds"] = OrderedJson::object();
  for (const StageTime& stage : summary.stages) manifest["seconds"][stage.stage] = rounded(stage.seconds);
  manifest["tile_seconds"] = rounded(summary.tile_seconds);
  manifest["warnings"] = summary.warnings;
  manifest["findings"] = summary.findings;
  if (summary.update)
    for_each_key(*summary.update, [&](const char* key, const auto& value) { manifest["update"][key] = value; });
}

Summary summary_of(const StoredBake& bake) {
  return bake.reading([&] {
    const OrderedJson& root = bake.manifest;
    const OrderedJson& device = root.at("device");
    const OrderedJson& counts = root.at("counts");
    Summary summary{
        bake.settings(),        {device.at("name"), device.at("driver"), Backend::cpu, device.at("hardware")},
        counts.at("triangles"), counts.at("charts"),
        counts.at("texels"),    counts.at("rays")};
    summary.device.backend = summary.settings.backend;
    for (const auto& entry : root.at("seconds").items()) summary.stages.push_back({entry.key(), entry.value()});
    summary.tile_seconds = root.at("tile_seconds");
    summary.warnings = root.at("warnings").get<std::vector<std::string>>();
    summary.findings = root.value("findings", std::vector<std::string>());
    if (root.contains("density_range")) summary.density_range = root.at("density_range").get<std::array<float, 2>>();
    if (root.contains("update"))
      for_each_key(summary.update.emplace(),
                   [&](const char* key, auto& value) { root.at("update").at(key).get_to(value); });
    if (root.contains("part")) return summary;

    summary.groups = root.at("groups").get<std::vector<std::string>>();
    for (const OrderedJson& page : root.at("lightmaps")) summary.pages.push_back({page.at("width"), page.at("height")});
    for (const auto& entry : root.at("encodings").items()) {
      const OrderedJson& own = entry.value();
      summary.encodings.push_back({entry.key(), own.at("bytes"), own.at("scale"), own.at("error"), own.at("clipped")});
    }
    for (const OrderedJson& probe : root.value("reflection_probes", OrderedJson::array()))
      summary.reflection_probes.push_back(probe.at("name"));
    if (root.contains("volume")) summary.volume = summarize_volume(root.at("volume"));
    return summary;
  });
}

std::string summary_as_json(const Summary& summary) {
  OrderedJson root{{"unchanged", summary.unchanged},
                   {"pages", OrderedJson::array()},
                   {"groups", summary.groups},
                   {"encodings", OrderedJson::object()}};
  for (const PageSize& page : summary.pages) root["pages"].push_back({{"width", page.width}, {"height", page.height}});
  for (const EncodingSummary& own : summary.encodings)
    root["encodings"][own.format] = {
        {"bytes", own.bytes}, {"scale", own.scale}, {"error", own.error}, {"clipped", own.clipped}};
  if (const std::optional<VolumeSummary>& volume = summary.volume) {
    root["volume"] = {{"bytes", volume->bytes},
                      {"probes", volume->probes},
                      {"chunks", volume->chunks},
                      {"dropped",
                       {{"buried", volume->buried_bricks},
                        {"predicted", volume->predicted_bricks},
                        {"over_budget", volume->over_budget_bricks},
                        {"unvisited", volume->unvisited_bricks}}}};
    for (const VolumeLevel& level : volume->levels)
      root["volume"]["levels"].push_back({{"cell", level.cell}, {"bricks", level.bricks}, {"bytes", level.bytes}});
  }
  if (!summary.reflection_probes.empty()) root["reflection_probes"] = summary.reflection_probes;
  record_summary(summary, root);
  return to_text(root);
}

Summary read_summary(const std::filesystem::path& folder) { return summary_of(StoredBake(folder)); }

}  // namespace lightkiln
