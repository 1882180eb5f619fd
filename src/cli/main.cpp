#include <fmt/core.h>
#include <malloc.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace lightkiln::cli {
namespace {

constexpr const char* bake_examples = R"(Examples:
  lightkiln bake level.glb -o out
  lightkiln bake level.glb -o out --quality final --texels-per-meter 24
  lightkiln bake level.glb -o out --sky evening.hdr --sun -1,-2,0.5,3
  lightkiln bake level.glb -o out --config bake.json --backend cpu)";

constexpr const char* overview = R"(Start with:
  lightkiln bake level.glb -o out

Exit status: 0 done, 1 a bug, 2 bad usage or config, 3 bad input, 4 device failure, 5 cannot write the output.)";

void add_setting(CLI::App& command, const Option& option, BakeArguments& arguments) {
  const auto record = [&](const std::string& text) { arguments.flags.emplace_back(&option, text); };
  const std::optional<std::string> fallback = option.print(Settings{});
  const bool is_switch = option.value_name.empty();
  const std::string help = !fallback ? std::string(option.help)
                                     : fmt::format("{} [{}]", option.help,
                                                   !is_switch            ? *fallback
                                                   : *fallback == "true" ? "on"
                                                                         : "off");
  const std::string flag = fmt::format("--{}", option.name);
  if (!is_switch) {
    command.add_option_function<std::string>(flag, record, help)->type_name(option.value_name)->take_last();
    return;
  }
  // Recorded as they are met, so that the last of the two wins.
  command
      .add_flag_callback(
          flag, [=] { record("true"); }, help)
      ->trigger_on_parse();
  command.add_flag_callback(fmt::format("--no-{}", option.name), [=] { record("false"); })->trigger_on_parse();
}

/// Stage after stage allocates and frees large arrays. Keeping that memory saves faulting it in anew, which is a tenth
/// of a short bake.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

int run(int argc, char** argv) {
  CLI::App app("Bakes a scene's light into lightmaps.", "lightkiln");
  app.set_version_flag("--version", "lightkiln " LIGHTKILN_VERSION);
  app.footer(overview);
  app.require_subcommand(0, 1);

  BakeArguments arguments;
  CLI::App* bake =
      app.add_subcommand("bake", "Bake a scene into a folder; defaults are in [brackets]")->footer(bake_examples);
  bake->add_option("SCENE", arguments.scene, "A .gltf or .glb, or an OBJ, FBX, DAE or PLY file")
      ->required()
      ->type_name("");
  bake->add_option("-o,--output", arguments.output, "The folder to write")->required()->type_name("DIR")->take_last();
  bake->add_option("--config", arguments.config, "JSON with these options' names as keys; flags override it")
      ->type_name("FILE")
      ->take_last();
  for (const Option& option : options()) add_setting(*bake, option, arguments);

  std::string path;
  CLI::App* info = app.add_subcommand("info", "Describe a scene, or a finished bake");
  info->add_option("PATH", path, "A scene's file or a bake's folder")->required()->type_name("");
  const CLI::App* devices = app.add_subcommand("devices", "List what this machine can bake on");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const std::string command = app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
    throw Error(Failure::usage, fmt::format("{}; see `lightkiln {}--help`", error.what(), command));
  }
  if (app.get_subcommands().empty())
    throw Error(Failure::usage, "name a command: bake, info or devices; see `lightkiln --help`");
  if (bake->parsed()) run_bake(arguments);
  if (info->parsed()) run_info(path);
  if (devices->parsed()) run_devices();
  return 0;
}

}  // namespace
}  // namespace lightkiln::cli

int main(int argc, char** argv) {
  using namespace lightkiln;
  try {
    cli::keep_freed_memory();
    cli::start_logging();
    return cli::run(argc, argv);
  } catch (const Error& error) {
    cli::log_error(error.what());
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    cli::log_error("out of memory; lower --texels-per-meter, or bake on a larger machine");
    return static_cast<int>(Failure::device);
  } catch (const std::exception& error) {
    cli::log_error(std::string("this is a bug in lightkiln; please report it with the scene: ") + error.what());
    return static_cast<int>(Failure::bug);
  }
}
