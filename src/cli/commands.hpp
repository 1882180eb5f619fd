// The subcommands. Each writes its result to standard output, or throws Error.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "lightkiln/bake.hpp"
#include "settings/options.hpp"

namespace lightkiln::cli {

/// Settings as they were typed, in order.
template <class Owner>
struct Flags {
  std::vector<std::pair<const Field<Owner>*, std::string>> typed;

  /// Of a flag that is given twice the last wins, unless it is one that adds up.
  void apply(Owner& owner) const {
    std::map<const Field<Owner>*, std::string> lists;
    for (const auto& [option, text] : typed) {
      std::string& list = lists[option];
      list = option->shape.repeats && !list.empty() ? fmt::format("{},{}", list, text) : text;
      set_option(*option, list, owner);
    }
  }
};

struct BakeArguments {
  std::string scene;
  std::string output;
  std::optional<std::string> config;
  std::optional<std::string> depfile;
  bool json = false;
  bool watch = false;
  Flags<Settings> flags;
};

struct EncodeArguments {
  std::string folder;
  std::optional<std::string> config;
  bool strict = false;
  bool json = false;
  int threads = 0;
  Flags<EncodeSettings> flags;
};

struct MergeArguments {
  std::vector<std::string> parts;
  std::string output;
  bool json = false;
  int threads = 0;
};

struct RenderArguments {
  std::string folder;
  std::string output;
  Flags<RenderSettings> flags;
};

struct ViewArguments {
  std::string folder;
  int port = 0;
};

struct CompareArguments {
  std::string image;
  std::string reference;
  std::optional<std::string> max_error;
  std::optional<std::string> heat_map;
  bool json = false;
};

struct InfoArguments {
  std::string path;
  std::optional<std::string> config;
  Flags<Settings> flags;
};

struct SampleArguments {
  std::string folder;
  std::string method = "guarded";
  std::optional<std::string> group;
  std::optional<std::string> chunks;
  std::optional<std::string> fog;
};

struct BenchArguments {
  std::optional<int> device;
  std::optional<std::string> seconds;
  int threads = 0;
  bool json = false;
};

void run_bake(const BakeArguments& arguments);
void run_encode(const EncodeArguments& arguments);
void run_merge(const MergeArguments& arguments);
void run_render(const RenderArguments& arguments);
void run_view(const ViewArguments& arguments);
void run_compare(const CompareArguments& arguments);
void run_sample(const SampleArguments& arguments);
void run_bench(const BenchArguments& arguments);
void run_devices();
void run_info(const InfoArguments& arguments);

/// Prints `heading` and the summary under it, or else the summary as JSON.
void print_summary(const std::string& heading, const Summary& summary, bool json);

using NumberParser = double (*)(std::string_view text, double least, double most);
/// A flag's value as a number. Throws Failure::usage, naming the flag.
double number_flag(std::string_view flag, const std::string& text, double least, double most,
                   NumberParser parse = parse_number);

}  // namespace lightkiln::cli
