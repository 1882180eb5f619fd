#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "core/version.hpp"
#include "settings/config.hpp"
#include "system/process.hpp"

namespace lightkiln::cli {
namespace {

constexpr const char* bake_examples = R"(Examples:
  lightkiln bake level.glb -o out
  lightkiln bake level.glb -o out --quality final --texels-per-meter 24
  lightkiln bake level.glb -o out --sky evening.hdr --sun -1,-2,0.5,3
  lightkiln bake level.glb -o out --config bake.json --backend cpu
  lightkiln bake level.glb -o out --platform desktop --encoding-quality high --report)";

constexpr const char* overview = R"(Start with:
  lightkiln bake level.glb -o out
  lightkiln view out
  lightkiln render out -o picture.png

Exit status: 0 done, 1 a bug, 2 bad usage or config, 3 bad input, 4 device failure, 5 cannot write the output,
6 a quality gate failed.)";

template <class Owner>
void add_settings(CLI::App& command, const Fields<Owner>& options, Flags<Owner>& flags) {
  for (const Field<Owner>& option : options) {
    const auto record = [&flags, &option](const std::string& text) { flags.typed.emplace_back(&option, text); };
    const std::optional<std::string> fallback = option.print(Owner{});
    const bool is_switch = option.value_name.empty();
    const std::string help = !fallback ? std::string(option.help)
                                       : fmt::format("{} [{}]", option.help,
                                                     !is_switch            ? *fallback
                                                     : *fallback == "true" ? "on"
                                                                           : "off");
    const std::string flag = fmt::format("--{}", option.name);
    // Recorded as they are met, so that their order is kept.
    if (!is_switch) {
      command.add_option_function<std::string>(flag, record, help)->type_name(option.value_name)->trigger_on_parse();
      continue;
    }
    command
        .add_flag_callback(
            flag, [=] { record("true"); }, help)
        ->trigger_on_parse();
    CLI::Option* off =
        command.add_flag_callback(fmt::format("--no-{}", option.name), [=] { record("false"); })->trigger_on_parse();
    if (fallback == "false") off->group("");
  }
}

/// Adds a subcommand that runs `run` on the arguments that this returns, once all are parsed.
template <class Arguments>
std::pair<CLI::App*, Arguments*> add_command(CLI::App& app, const char* name, const char* help,
                                             void (*run)(const Arguments&)) {
  const auto arguments = std::make_shared<Arguments>();
  return {app.add_subcommand(name, help)->final_callback([=] { run(*arguments); }), arguments.get()};
}

template <class Value>
void add_operand(CLI::App& command, const char* name, Value& value, const char* help) {
  command.add_option(name, value, help)->required()->type_name("");
}

template <class Value>
CLI::Option* add_value(CLI::App& command, const char* flag, const char* value_name, Value& value, const char* help) {
  return command.add_option(flag, value, help)->type_name(value_name)->take_last();
}

void add_threads(CLI::App& command, int& threads) {
  add_value(command, "--threads", "N", threads, "0 is every core")->check(CLI::Range(0, 4096).description(""));
}

constexpr const char* config_help = "JSON with these options' names as keys; flags override it";
constexpr const char* json_help = "Print the result as JSON";

void add_bake(CLI::App& app) {
  const auto [command, own] =
      add_command(app, "bake", "Bake a scene's lightmaps and light volume into a folder", run_bake);
  command->footer(bake_examples);
  add_operand(*command, "SCENE", own->scene, "A .gltf or .glb, or an OBJ, FBX, DAE or PLY file");
  add_value(*command, "-o,--output", "DIR", own->output, "The folder to write")->required();
  add_value(*command, "--config", "FILE", own->config, config_help);
  add_settings(*command, bake_options(), own->flags);
  add_value(*command, "--depfile", "FILE", own->depfile, "List the files that were read, for Make or Ninja");
  command->add_flag("--json", own->json, json_help);
}

void add_render(CLI::App& app) {
  const auto [command, own] = add_command(app, "render", "Draw a finished bake", run_render);
  add_operand(*command, "DIR", own->folder, "A bake's folder");
  add_value(*command, "-o,--output", "IMAGE", own->output, "A .png, exposed and tone mapped, or an .exr of radiance")
      ->required();
  add_settings(*command, render_options(), own->flags);
}

void add_view(CLI::App& app) {
  const auto [command, own] = add_command(app, "view", "Walk through a finished bake in the browser", run_view);
  add_operand(*command, "DIR", own->folder, "A bake's folder");
  add_value(*command, "--port", "N", own->port, "On 127.0.0.1 [any that is free]")
      ->check(CLI::Range(0, 65535).description(""));
}

void add_compare(CLI::App& app) {
  const auto [command, own] = add_command(app, "compare", "Measure a picture's error against a reference", run_compare);
  add_operand(*command, "IMAGE", own->image, "An .exr, .hdr or .png");
  add_operand(*command, "REFERENCE", own->reference, "One of the same size");
  add_value(*command, "--max-error", "F", own->max_error,
            "Exit with status 6 past this mean relative error; 0.03 is 3 %");
  add_value(*command, "-o,--heat-map", "PNG", own->heat_map, "Draw where the difference shows");
  command->add_flag("--json", own->json, json_help);
}

void add_encode(CLI::App& app) {
  const auto [command, own] =
      add_command(app, "encode", "Add texture formats to a finished bake, with no tracing", run_encode);
  add_operand(*command, "DIR", own->folder, "A bake's folder");
  add_value(*command, "--config", "FILE", own->config, config_help);
  add_settings(*command, encode_options(), own->flags);
  command->add_flag("--strict", own->strict, "Exit with status 6 if there is any warning");
  add_threads(*command, own->threads);
  command->add_flag("--json", own->json, json_help);
}

void add_sample(CLI::App& app) {
  const auto [command, own] =
      add_command(app, "sample", R"(Read the light volume: "x y z nx ny nz" lines in, "r g b" lines out)", run_sample);
  add_operand(*command, "DIR", own->folder, "A bake's folder");
  add_value(*command, "--method", "", own->method,
            "Without leaks, by plain trilinear filtering, or from the sparse samples [guarded]")
      ->check(CLI::IsMember({"guarded", "plain", "samples"}));
  add_value(*command, "--group", "NAME", own->group, "One light group [their sum]");
  add_value(*command, "--chunks", "LIST", own->chunks, "The chunks to load, which may be none [all]");
  add_value(*command, "--fog", "G", own->fog,
            "Give what fog of this anisotropy scatters back along a ray in the direction n");
}

void add_merge(CLI::App& app) {
  const auto [command, own] = add_command(app, "merge", "Make one bake of all its shards", run_merge);
  add_operand(*command, "PART", own->parts, "The folders that `bake --shard` wrote");
  add_value(*command, "-o,--output", "DIR", own->output, "The folder to write")->required();
  add_threads(*command, own->threads);
  command->add_flag("--json", own->json, json_help);
}

void add_bench(CLI::App& app) {
  const auto [command, own] = add_command(app, "bench", "Check and time each device on a built-in scene", run_bench);
  add_value(*command, "--device", "N", own->device, "A number from `lightkiln devices` [all]");
  add_value(*command, "--seconds", "S", own->seconds, "About how long each timed bake takes [4]");
  add_threads(*command, own->threads);
  command->add_flag("--json", own->json, json_help);
}

void add_queries(CLI::App& app) {
  const auto [info, own] =
      add_command(app, "info", "Describe a scene and what a bake would guess about it, or a finished bake", run_info);
  add_operand(*info, "PATH", own->path, "A scene's file or a bake's folder");
  add_value(*info, "--config", "FILE", own->config, "A config for `bake`; flags override it");
  add_settings(*info, scene_options(), own->flags);
  app.add_subcommand("devices", "List what this machine can bake on")->final_callback(run_devices);
  app.add_subcommand("schema", "Print the JSON Schema of a config")->final_callback([] {
    fmt::print("{}", config_schema());
  });
}

int run(int argc, char** argv) {
  CLI::App app("Bakes a scene's light into lightmaps and a light volume. Defaults are in [brackets].", "lightkiln");
  app.set_version_flag("--version", std::string("lightkiln ") + version);
  app.footer(overview);
  app.require_subcommand(0, 1);
  for (const auto add :
       {add_bake, add_render, add_view, add_compare, add_encode, add_sample, add_merge, add_bench, add_queries})
    add(app);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const std::string command = app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
    throw Error(Failure::usage, fmt::format("{}; see `lightkiln {}--help`", error.what(), command));
  }
  if (app.get_subcommands().empty())
    throw Error(Failure::usage, "name a command, such as bake; see `lightkiln --help`");
  if (std::fflush(stdout) != 0) throw Error(Failure::output, "standard output cannot be written; check the free space");
  return 0;
}

}  // namespace

double number_flag(std::string_view flag, const std::string& text, double least, double most) try {
  return parse_number(text, least, most);
} catch (const Error& error) {
  throw Error(Failure::usage, fmt::format("--{} cannot be \"{:.80}\"; {}", flag, text, error.what()));
}

}  // namespace lightkiln::cli

int main(int argc, char** argv) {
  using namespace lightkiln;
  try {
    os::prepare_process();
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
