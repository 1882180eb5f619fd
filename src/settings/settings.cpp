#include "settings/settings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "lightkiln/error.hpp"
#include "settings/options.hpp"

namespace lightkiln {

void validate(const Settings& settings) {
  Settings scratch;
  for (const Option& option : options()) {
    if (const std::optional<std::string> text = option.print(settings)) set_option(option, *text, scratch);
  }
  for (const auto& [name, node] : settings.nodes) {
    if (node.density_scale && !(*node.density_scale > 0 && std::isfinite(*node.density_scale))) {
      throw Error(Failure::usage,
                  fmt::format("the density_scale of \"{}\" is {}; use a number above 0", name, *node.density_scale));
    }
  }
}

Settings with_preset(Settings settings) {
  struct Preset {
    int samples;
    int bounces;
    bool denoise;
  };
  constexpr std::array<Preset, 4> presets{{{32, 2, true}, {128, 4, true}, {512, 8, true}, {4096, 32, false}}};
  const Preset& preset = presets.at(static_cast<std::size_t>(settings.quality));
  settings.samples = settings.samples.value_or(preset.samples);
  settings.bounces = settings.bounces.value_or(preset.bounces);
  settings.denoise = settings.denoise.value_or(preset.denoise);
  return settings;
}

}  // namespace lightkiln
