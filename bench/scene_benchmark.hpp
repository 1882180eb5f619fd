#pragma once

#include <fmt/core.h>

#include <chrono>
#include <span>

#include "lightkiln/error.hpp"
#include "lightkiln/settings.hpp"
#include "settings/config.hpp"

namespace lightkiln {

template <class Work>
double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The `main` of a benchmark whose arguments are a scene and then the text of a config.
inline int run_on_scene(std::span<char*> arguments, void (*benchmark)(const std::filesystem::path&, Settings)) try {
  if (arguments.size() < 2 || arguments.size() > 3)
    throw Error(Failure::usage, fmt::format("usage: {} SCENE ['{{\"OPTION\": VALUE, ...}}']", arguments[0]));
  benchmark(arguments[1], parse_config(arguments.size() == 3 ? arguments[2] : "{}", {}));
  return 0;
} catch (const Error& error) {
  fmt::print(stderr, "{}\n", error.what());
  return static_cast<int>(error.failure());
}

}  // namespace lightkiln
