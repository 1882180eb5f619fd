#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace lightkiln::cli {

void run_render(const RenderArguments& arguments) {
  RenderSettings settings;
  arguments.flags.apply(settings);
  const RenderSummary summary =
      with_console([&](Observer& console) { return render(arguments.folder, arguments.output, settings, console); });
  fmt::print("Drew {} into {}: {} x {} in {:.2f} s\n", arguments.folder, arguments.output, settings.width,
             settings.height, summary.seconds);
  for (const std::string& name : summary.unbuilt) fmt::print("  unbuilt   {}\n", name);
}

}  // namespace lightkiln::cli
