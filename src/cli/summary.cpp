#include "output/summary.hpp"

#include <utility>

#include "cli/commands.hpp"
#include "core/decimal.hpp"
#include "inspect/findings.hpp"

namespace lightkiln::cli {
namespace {

void print_line(std::string_view label, const std::string& text) { fmt::print("  {:<9} {}\n", label, text); }

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_separators(count), noun, count == 1 ? "" : "s");
}

std::string describe_bytes(std::uint64_t bytes) {
  const auto kilobytes = static_cast<double>(bytes) / 1024;
  return kilobytes < 1000 ? fmt::format("{:.0f} kB", std::ceil(kilobytes)) : fmt::format("{:.1f} MB", kilobytes / 1024);
}

std::string describe_pages(std::span<const PageSize> pages) {
  if (pages.size() == 1) return fmt::format("1 page of {} x {}", pages[0].width, pages[0].height);
  PageSize most;
  for (const PageSize& page : pages) most = {std::max(most.width, page.width), std::max(most.height, page.height)};
  return fmt::format("{} pages of up to {} x {}", pages.size(), most.width, most.height);
}

std::string describe_density(const Summary& summary) {
  const std::string usual = decimal(summary.settings.texels_per_meter.value_or(0));
  if (!summary.density_range) return usual + " a metre";
  return fmt::format("{} to {} a metre, half of them at {} or more", decimal((*summary.density_range)[0]),
                     decimal((*summary.density_range)[1]), usual);
}

/// As "2.40 s: load 0.10, trace 2.30".
std::string describe_times(std::span<const StageTime> stages) {
  std::string text;
  double total = 0;
  for (const StageTime& stage : stages) {
    text += fmt::format("{}{} {:.2f}", text.empty() ? "" : ", ", stage.stage, stage.seconds);
    total += stage.seconds;
  }
  return fmt::format("{:.2f} s: {}", total, text);
}

void print_volume(const VolumeSummary& volume) {
  print_line("volume", fmt::format("{} in {}{}", counted(volume.probes, "probe"), describe_bytes(volume.bytes),
                                   volume.chunks.empty() ? "" : ", with " + counted(volume.chunks.size(), "chunk")));
  for (std::size_t i = 0; i < volume.levels.size(); ++i)
    print_line("", fmt::format("level {}: {} with cells of {} m, {}", i, counted(volume.levels[i].bricks, "brick"),
                               decimal(volume.levels[i].cell), describe_bytes(volume.levels[i].bytes)));
  print_line(
      "", fmt::format("bricks dropped: {} buried, {} out of the way, {} predicted by their parent, {} over the budget",
                      with_separators(volume.buried_bricks), with_separators(volume.unvisited_bricks),
                      with_separators(volume.predicted_bricks), with_separators(volume.over_budget_bricks)));
}

void print_update(const UpdateSummary& update, bool has_volume) {
  std::string_view label = "changed";
  for (const auto& [what, names] : {std::pair("moved", &update.moved),
                                    {"added", &update.added},
                                    {"removed", &update.removed},
                                    {"reshaped", &update.reshaped},
                                    {"restyled", &update.restyled},
                                    {"lights", &update.lights}}) {
    if (!names->empty()) print_line(std::exchange(label, ""), fmt::format("{}: {}", what, list_names(*names)));
  }
  if (!update.afresh.empty())
    return print_line(
        "traced", fmt::format("all, in {} layout, since {}", update.kept_layout ? "the same" : "a new", update.afresh));
  if (!label.empty()) print_line(label, "nothing that bears on the light");
  print_line("traced",
             fmt::format("{:.1f} % of the texels{}", 100 * update.texel_share,
                         has_volume ? fmt::format(" and {:.1f} % of the probes", 100 * update.probe_share) : ""));
}

}  // namespace

void print_summary(const std::string& heading, const Summary& summary, bool json) {
  if (json) return fmt::print("{}\n", summary_as_json(summary));
  const Settings& used = summary.settings;
  fmt::print("{}\n", heading);
  if (used.shard)
    print_line("shard", fmt::format("{}/{}; `lightkiln merge` makes one bake of them all", used.shard->index,
                                    used.shard->count));
  if (summary.update) print_update(*summary.update, summary.volume.has_value());
  if (!summary.pages.empty()) {
    print_line("atlas", fmt::format("{}: {} in {}, {} texels at {}", describe_pages(summary.pages),
                                    counted(summary.triangles, "triangle"), counted(summary.charts, "chart"),
                                    with_separators(summary.texels), describe_density(summary)));
  }
  print_line("light", fmt::format("{}, {}, {}; {} million rays", counted(used.samples.value_or(0), "sample"),
                                  counted(used.bounces.value_or(0), "bounce"),
                                  used.denoise.value_or(false) ? "denoised" : "not denoised",
                                  decimal(static_cast<double>(summary.rays) / 1e6)));
  if (!summary.groups.empty()) print_line("groups", fmt::format("{}", fmt::join(summary.groups, ", ")));
  if (summary.volume) print_volume(*summary.volume);
  if (!summary.reflection_probes.empty())
    print_line("cube maps", counted(summary.reflection_probes.size(), "reflection probe"));
  for (const EncodingSummary& own : summary.encodings) {
    print_line(&own == summary.encodings.data() ? "formats" : "",
               fmt::format("{}: {}, scale {}, error {:.2f} %, {:.2f} % clipped", own.format, describe_bytes(own.bytes),
                           decimal(own.scale, 4), 100 * own.error, 100 * own.clipped));
  }
  const std::string tracer =
      used.backend == Backend::vulkan ? fmt::format(", {} tracer", tracer_names[static_cast<int>(used.tracer)]) : "";
  print_line("device", fmt::format("{} ({}){}", summary.device.name, summary.device.driver, tracer));
  print_line("time", describe_times(summary.stages));
  if (!summary.warnings.empty())
    print_line("warnings", fmt::format("{}, listed in manifest.json", summary.warnings.size()));
}

}  // namespace lightkiln::cli
