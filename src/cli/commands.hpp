#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lightkiln/bake.hpp"
#include "settings/options.hpp"

// The subcommands. Each writes its result to standard output, or throws Error.

namespace lightkiln::cli {

struct BakeArguments {
  std::string scene;
  std::string output;
  std::optional<std::string> config;
  std::vector<std::pair<const Option*, std::string>> flags;
};

void run_bake(const BakeArguments& arguments);
void run_devices();
void run_info(const std::filesystem::path& path);

/// As "2.40 s: load 0.10, trace 2.30".
std::string describe_times(std::span<const StageTime> stages);

}  // namespace lightkiln::cli
