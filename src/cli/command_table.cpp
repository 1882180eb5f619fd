#include "cli/command_table.hpp"

#include <algorithm>
#include <memory>

#include "cli/commands.hpp"
#include "cli/completion.hpp"
#include "cli/manual.hpp"
#include "settings/config.hpp"
#include "system/terminal.hpp"

namespace lightkiln::cli {
namespace {

using enum Parameter::Names;

/// A command, and the arguments that it will run on.
template <class Arguments>
std::pair<Command, Arguments*> command(const char* name, const char* help, void (*run)(const Arguments&)) {
  const auto arguments = std::make_shared<Arguments>();
  return {{name, help, [=] { run(*arguments); }}, arguments.get()};
}

template <class Text>
Parameter text_option(const char* name, const char* value_name, Text& value, const char* help,
                      Parameter::Names names = nothing) {
  return {name, value_name, help, [&value](const std::string& text) { value = text; }, names};
}

Parameter operand(const char* name, std::string& value, const char* help, Parameter::Names names) {
  return text_option(name, "", value, help, names);
}

Parameter bake_operand(std::string& value) { return operand("DIR", value, "A bake's folder", folder); }

Parameter one_of(Parameter parameter, const std::vector<std::string_view>& choices) {
  parameter.choices = choices;
  parameter.take = [choices, take = parameter.take,
                    name = (parameter.value_name.empty() ? "" : "--") + parameter.name](const std::string& text) {
    try {
      take(std::string(choices[parse_choice(text, choices)]));
    } catch (const Error& error) {
      throw Error(Failure::usage, fmt::format("{} cannot be \"{:.80}\"; {}", name, text, error.what()));
    }
  };
  return parameter;
}

template <class Whole>
Parameter whole_option(const char* name, Whole& value, int most, const char* help) {
  return {name, "N", help, [=, &value](const std::string& text) {
            value = static_cast<int>(number_flag(name, text, 0, most, parse_whole_number));
          }};
}

Parameter switch_option(const char* name, bool& value, const char* help) {
  return {name, "", help, [&value](const std::string&) { value = true; }};
}

Parameter output_option(std::string& value, const char* value_name = "DIR", const char* help = "The folder to write") {
  Parameter option =
      text_option("output", value_name, value, help, std::string_view(value_name) == "DIR" ? folder : file);
  option.letter = 'o';
  option.required = true;
  return option;
}

Parameter threads_option(int& threads) { return whole_option("threads", threads, 4096, "0 is every core"); }
Parameter json_option(bool& json) { return switch_option("json", json, "Print the result as JSON"); }
Parameter config_option(std::optional<std::string>& config) {
  return text_option("config", "FILE", config, "JSON with bake's options' names as keys; flags override it", file);
}

template <class Owner>
void add_settings(Command& to, const Fields<Owner>& fields, Flags<Owner>& flags) {
  for (const Field<Owner>& field : fields) {
    const std::optional<std::string> fallback = field.print(Owner{});
    const bool is_switch = field.value_name.empty();
    Parameter option{.name = std::string(field.name),
                     .value_name = field.value_name,
                     .help = std::string(field.help),
                     .take = [&flags, &field](const std::string& text) { flags.typed.emplace_back(&field, text); },
                     .names = field.value_name == "DIR"            ? folder
                              : field.value_name.ends_with("FILE") ? file
                                                                   : nothing,
                     .choices = is_switch ? std::vector<std::string_view>() : field.shape.names,
                     .group = field.group,
                     .repeats = true,
                     .can_negate = is_switch,
                     .shows_negation = is_switch && fallback != "false"};
    if (fallback) option.help += fmt::format(" [{}]", !is_switch ? *fallback : *fallback == "true" ? "on" : "off");
    to.options.push_back(std::move(option));
  }
}

/// Moves the named options to the front, into a group of their own.
void put_first(Command& within, std::initializer_list<std::string_view> names) {
  auto next = within.options.begin();
  for (const std::string_view name : names) {
    const auto option = std::ranges::find(within.options, name, &Parameter::name);
    option->group = "Main options";
    std::rotate(next++, option, option + 1);
  }
}

void add_to_last_group(Command& to, Parameter option) {
  option.group = to.options.back().group;
  to.options.push_back(std::move(option));
}

Command bake_command() {
  auto [own, given] = command("bake", "Bake a scene's lightmaps and light volume into a folder", run_bake);
  own.operands = {operand("SCENE", given->scene, "A .gltf or .glb, or an OBJ, FBX, DAE or PLY file", file)};
  own.options = {output_option(given->output), config_option(given->config)};
  add_settings(own, bake_options(), given->flags);
  add_to_last_group(own, switch_option("watch", given->watch,
                                       "Update whenever the scene, its files or the config are saved, until Ctrl-C"));
  add_to_last_group(
      own, text_option("depfile", "FILE", given->depfile, "List the files that were read, for Make or Ninja", file));
  add_to_last_group(own, json_option(given->json));
  put_first(own, {"output", "quality", "sky", "sun", "texels-per-meter", "format", "engine", "report", "config"});
  own.examples = {"lightkiln bake level.glb -o out",
                  "lightkiln bake level.glb -o out --quality final --texels-per-meter 24",
                  "lightkiln bake level.glb -o out --sky evening.hdr --sun -1,-2,0.5,3",
                  "lightkiln bake level.glb -o out --config bake.json --backend cpu",
                  "lightkiln bake level.glb -o out --update",
                  "lightkiln bake level.glb -o out --platform desktop --encoding-quality high"};
  return own;
}

Command render_command() {
  auto [own, given] = command("render", "Draw a finished bake", run_render);
  own.operands = {bake_operand(given->folder)};
  own.options = {output_option(given->output, "IMAGE", "A .png, exposed and tone mapped, or an .exr of radiance")};
  add_settings(own, render_options(), given->flags);
  return own;
}

Command view_command() {
  auto [own, given] = command("view", "Walk through a finished bake in the browser", run_view);
  own.operands = {bake_operand(given->folder)};
  own.options = {whole_option("port", given->port, 65535, "On 127.0.0.1 [any that is free]")};
  return own;
}

Command compare_command() {
  auto [own, given] = command("compare", "Measure a picture's error against a reference", run_compare);
  own.operands = {operand("IMAGE", given->image, "An .exr, .hdr or .png", file),
                  operand("REFERENCE", given->reference, "One of the same size", file)};
  own.options = {
      text_option("max-error", "F", given->max_error, "Exit with status 6 past this mean relative error; 0.03 is 3 %"),
      text_option("heat-map", "PNG", given->heat_map, "Draw where the difference shows", file),
      json_option(given->json)};
  own.options[1].letter = 'o';
  return own;
}

Command encode_command() {
  auto [own, given] = command("encode", "Add texture formats to a finished bake, with no tracing", run_encode);
  own.operands = {bake_operand(given->folder)};
  own.options = {config_option(given->config),
                 switch_option("strict", given->strict, "Exit with status 6 if there is any warning"),
                 threads_option(given->threads), json_option(given->json)};
  add_settings(own, encode_options(), given->flags);
  return own;
}

Command sample_command() {
  auto [own, given] =
      command("sample", R"(Read the light volume: "x y z nx ny nz" lines in, "r g b" lines out)", run_sample);
  own.operands = {bake_operand(given->folder)};
  own.options = {
      one_of(text_option("method", "guarded|plain|samples", given->method,
                         "Without leaks, by plain trilinear filtering, or from the sparse samples [guarded]"),
             {"guarded", "plain", "samples"}),
      text_option("group", "NAME", given->group, "One light group [their sum]"),
      text_option("chunks", "LIST", given->chunks, "The chunks to load, which may be none [all]"),
      text_option("fog", "G", given->fog,
                  "Give what fog of this anisotropy scatters back along a ray in the direction n")};
  return own;
}

Command merge_command() {
  auto [own, given] = command("merge", "Make one bake of all its shards", run_merge);
  own.operands = {{.name = "PART",
                   .help = "The folders that `bake --shard` wrote",
                   .take =
                       [&parts = given->parts](const std::string& text) {
                         std::ranges::copy(os::expand_wildcards(text), std::back_inserter(parts));
                       },
                   .names = folder,
                   .repeats = true}};
  own.options = {output_option(given->output), threads_option(given->threads), json_option(given->json)};
  return own;
}

Command bench_command() {
  auto [own, given] = command("bench", "Check and time each device on a built-in scene", run_bench);
  own.options = {whole_option("device", given->device, 1023, "A number from `lightkiln devices` [all]"),
                 text_option("seconds", "S", given->seconds, "About how long each timed bake takes [4]"),
                 threads_option(given->threads), json_option(given->json)};
  return own;
}

Command info_command() {
  auto [own, given] =
      command("info", "Describe a scene and what a bake would guess about it, or a finished bake", run_info);
  own.operands = {operand("PATH", given->path, "A scene's file or a bake's folder", file)};
  own.options = {config_option(given->config)};
  add_settings(own, scene_options(), given->flags);
  return own;
}

Command completion_command() {
  auto [own, shell] =
      command<std::string>("completion", "Print the script that completes commands in a shell",
                           [](const std::string& name) { fmt::print("{}", completion_script(name, list_commands())); });
  own.operands = {one_of(operand("SHELL", *shell, "bash, zsh, fish or powershell", nothing),
                         {shell_names.begin(), shell_names.end()})};
  own.examples = {"source <(lightkiln completion bash)", "lightkiln completion fish | source",
                  "lightkiln completion powershell | Out-String | Invoke-Expression"};
  return own;
}

}  // namespace

std::vector<std::string> Parameter::flags() const {
  std::vector<std::string> all{"--" + name};
  if (letter != 0) all.insert(all.begin(), {'-', letter});
  if (shows_negation) all.push_back("--no-" + name);
  return all;
}

std::string Command::synopsis() const {
  std::vector<std::string> words;
  for (const Parameter& own : operands) words.push_back(own.name + (own.repeats ? "..." : ""));
  for (const Parameter& option : options) {
    if (option.required) words.push_back(fmt::format("{} {}", option.flags().front(), option.value_name));
  }
  if (!options.empty()) words.emplace_back("[options]");
  return fmt::format("{}", fmt::join(words, " "));
}

std::span<const ExitStatus> exit_statuses() {
  static constexpr auto all = std::to_array<ExitStatus>({{0, "done"},
                                                         {1, "a bug"},
                                                         {2, "bad usage or config"},
                                                         {3, "bad input"},
                                                         {4, "device failure"},
                                                         {5, "cannot write the output"},
                                                         {6, "a quality gate failed"},
                                                         {130, "cancelled"}});
  return all;
}

std::span<const std::string_view> first_examples() {
  static constexpr std::array<std::string_view, 3> all{"lightkiln bake level.glb -o out", "lightkiln view out",
                                                       "lightkiln render out -o picture.png"};
  return all;
}

std::vector<Command> list_commands() {
  return {bake_command(),
          view_command(),
          render_command(),
          compare_command(),
          encode_command(),
          sample_command(),
          merge_command(),
          info_command(),
          {"devices", "List what this machine can bake on", run_devices},
          bench_command(),
          {"schema", "Print the JSON Schema of a config", [] { fmt::print("{}", config_schema()); }},
          completion_command(),
          {"manual", "Print the manual page, as roff", [] { fmt::print("{}", manual_page(list_commands())); }}};
}

}  // namespace lightkiln::cli
