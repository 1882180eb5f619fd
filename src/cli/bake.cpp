#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "settings/config.hpp"

namespace lightkiln::cli {
namespace {

std::string describe_pages(std::span<const PageSize> pages) {
  if (pages.size() == 1) return fmt::format("1 page of {} x {}", pages[0].width, pages[0].height);
  PageSize most;
  for (const PageSize& page : pages) most = {std::max(most.width, page.width), std::max(most.height, page.height)};
  return fmt::format("{} pages of up to {} x {}", pages.size(), most.width, most.height);
}

void print_summary(const BakeArguments& arguments, const Summary& summary) {
  const Settings& used = summary.settings;
  fmt::print("Baked {} into {}\n", arguments.scene, arguments.output);
  fmt::print("  atlas     {}: {} triangles in {} charts, {} texels at {:.3g} a metre\n", describe_pages(summary.pages),
             summary.triangles, summary.charts, summary.texels, used.texels_per_meter.value());
  fmt::print("  light     {} samples, {} bounces, {}; {:.1f} million rays\n", used.samples.value(),
             used.bounces.value(), used.denoise.value() ? "denoised" : "not denoised",
             static_cast<double>(summary.rays) / 1e6);
  const std::string tracer =
      used.backend == Backend::vulkan ? fmt::format(", {} tracer", tracer_names[static_cast<int>(used.tracer)]) : "";
  fmt::print("  device    {} ({}){}\n", summary.device.name, summary.device.driver, tracer);
  fmt::print("  time      {}\n", describe_times(summary.stages));
  if (!summary.warnings.empty()) fmt::print("  warnings  {}, listed in manifest.json\n", summary.warnings.size());
}

}  // namespace

std::string describe_times(std::span<const StageTime> stages) {
  std::string text;
  double total = 0;
  for (const StageTime& stage : stages) {
    text += fmt::format("{}{} {:.2f}", text.empty() ? "" : ", ", stage.stage, stage.seconds);
    total += stage.seconds;
  }
  return fmt::format("{:.2f} s: {}", total, text);
}

void run_bake(const BakeArguments& arguments) {
  Settings settings = arguments.config ? read_config(*arguments.config) : Settings{};
  for (const auto& [option, text] : arguments.flags) set_option(*option, text, settings);
  const Summary summary = [&] {
    Console console;
    return bake(arguments.scene, arguments.output, settings, console);
  }();
  print_summary(arguments, summary);
}

}  // namespace lightkiln::cli
