#include <algorithm>

#include "bake/watch.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/place_shard.hpp"
#include "output/manifest.hpp"
#include "output/write_file.hpp"
#include "system/files.hpp"

namespace lightkiln::cli {
namespace {

namespace fs = std::filesystem;

/// As Make and Ninja both read it: with forward slashes, and a drive's colon as it is.
std::string depfile_name(const fs::path& path) {
  std::string name = path.root_name().string();
  std::string rest = path.string().substr(name.size());
  std::ranges::replace(rest, static_cast<char>(fs::path::preferred_separator), '/');
  for (const char c : rest)
    name += c == '$' ? "$$" : c == ' ' || c == '#' || c == ':' ? std::string{'\\', c} : std::string(1, c);
  return name;
}

void write_depfile(const fs::path& depfile, const fs::path& target, const std::vector<fs::path>& inputs) {
  std::string text = depfile_name(target) + ":";
  for (const fs::path& input : inputs) {
    if (std::error_code absent; fs::equivalent(input, depfile, absent))
      throw Error(Failure::output,
                  fmt::format("{}: the depfile would replace an input; choose another --depfile", depfile.string()));
    text += " \\\n  " + depfile_name(os::absolute_path(input));
  }
  text += "\n";
  replace_file(depfile, std::as_bytes(std::span(text)));
}

Settings read_settings(const BakeArguments& arguments) {
  Settings settings = arguments.config ? read_config(*arguments.config) : Settings{};
  arguments.flags.apply(settings);
  return settings;
}

void report_bake(const BakeArguments& arguments, const fs::path& output, Summary summary) {
  if (arguments.config) summary.inputs.emplace_back(*arguments.config);
  if (arguments.depfile) write_depfile(*arguments.depfile, output / manifest_name, summary.inputs);
  const bool is_update = summary.update && summary.update->afresh.empty();
  print_summary(summary.unchanged ? fmt::format("{} is up to date with {}", output.string(), arguments.scene)
                : is_update       ? fmt::format("Updated {} from {}", output.string(), arguments.scene)
                                  : fmt::format("Baked {} into {}", arguments.scene, output.string()),
                summary, arguments.json);
}

void run_watch(const BakeArguments& arguments) {
  Console console;
  const auto on_rough = [&](const Summary& summary) {
    double seconds = 0;
    for (const StageTime& stage : summary.stages) seconds += stage.seconds;
    console.note(fmt::format("rough light is in {} after {:.1f} s", arguments.output, seconds));
  };
  const auto on_finished = [&](const Summary& summary) {
    console.clear_bar();
    report_bake(arguments, arguments.output, summary);
    std::fflush(stdout);
    console.note("waiting for a save; Ctrl-C ends the watch");
  };
  const auto on_failed = [&](const Error& error) {
    console.clear_bar();
    log_error(error.what());
    console.note("the folder stays as it is until the next save");
  };
  watch_scene({arguments.scene, arguments.output, arguments.config, [&] { return read_settings(arguments); }},
              {on_rough, on_finished, on_failed}, console);
}

}  // namespace

void run_bake(const BakeArguments& arguments) {
  if (arguments.watch) return run_watch(arguments);
  Settings settings = read_settings(arguments);
  fs::path output = arguments.output;
  Summary summary = with_console([&](Observer& console) {
    if (settings.shard) output = place_shard(*settings.shard, arguments.scene, settings, output, console);
    return bake(arguments.scene, output, settings, console);
  });
  report_bake(arguments, output, std::move(summary));
}

}  // namespace lightkiln::cli
