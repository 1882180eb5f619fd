#include "settings/options.hpp"

#include <fmt/format.h>

#include "lightkiln/error.hpp"
#include "scene/limits.hpp"
#include "settings/values.hpp"

namespace lightkiln {
namespace {

using Text = std::optional<std::string>;

constexpr std::array<std::string_view, 4> quality_names{"draft", "standard", "final", "reference"};
constexpr std::array<std::string_view, 2> filter_names{"bilinear", "bicubic"};
constexpr std::array<std::string_view, 2> switch_names{"false", "true"};

template <class Value>
Text print_value(const Value& value) {
  return fmt::format("{}", value);
}

template <class Value>
Text print_value(const std::optional<Value>& value) {
  return value ? print_value(*value) : std::nullopt;
}

template <class Value>
Value plain_type(const std::optional<Value>&);
template <class Value>
Value plain_type(const Value&);

template <class Member>
Option number(std::string_view name, Member Settings::*member, double least, double most, std::string_view help) {
  using Value = decltype(plain_type(std::declval<Member>()));
  constexpr auto parse = std::is_integral_v<Value> ? parse_whole_number : parse_number;
  return {name, "N", help,
          [=](std::string_view text, Settings& s) { s.*member = static_cast<Value>(parse(text, least, most)); },
          [=](const Settings& s) { return print_value(s.*member); }};
}

template <class Enum>
Option choice(std::string_view name, Enum Settings::*member, std::span<const std::string_view> names,
              std::string_view help) {
  return {name, fmt::format("{}", fmt::join(names, "|")), help,
          [=](std::string_view text, Settings& s) { s.*member = static_cast<Enum>(parse_choice(text, names)); },
          [=](const Settings& s) {
            const auto index = static_cast<std::size_t>(s.*member);
            return print_value(index < names.size() ? names[index] : "?");
          }};
}

template <class Member>
Option toggle(std::string_view name, Member Settings::*member, std::string_view help) {
  return {name, "", help,
          [=](std::string_view text, Settings& s) { s.*member = parse_choice(text, switch_names) == 1; },
          [=](const Settings& s) { return print_value(s.*member); }};
}

float brightness(double value) {
  if (value < 0 || value > scene_limits::brightness) {
    throw Error(Failure::usage, fmt::format("use a brightness from 0 to {:g}", scene_limits::brightness));
  }
  return static_cast<float>(value);
}

void parse_sky(std::string_view text, Settings& settings) {
  if (!looks_like_numbers(text)) {
    settings.sky = std::filesystem::path(text);
    return;
  }
  const std::vector<double> rgb = parse_numbers(text, 3, "R,G,B, or a file");
  settings.sky = std::array{brightness(rgb[0]), brightness(rgb[1]), brightness(rgb[2])};
}

Text print_sky(const Settings& settings) {
  if (!settings.sky) return std::nullopt;
  if (const auto* file = std::get_if<std::filesystem::path>(&*settings.sky)) return file->string();
  return fmt::format("{}", fmt::join(std::get<0>(*settings.sky), ","));
}

void parse_sun(std::string_view text, Settings& settings) {
  const std::vector<double> v = parse_numbers(text, 4, "DX,DY,DZ,LUX");
  settings.sun = Sun{{static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])}, brightness(v[3])};
  if (settings.sun->direction == std::array<float, 3>{})
    throw Error(Failure::usage, "use a direction other than 0,0,0");
}

Text print_sun(const Settings& s) {
  return s.sun ? Text(fmt::format("{},{}", fmt::join(s.sun->direction, ","), s.sun->lux)) : std::nullopt;
}

}  // namespace

const std::vector<Option>& options() {
  static const std::vector<Option> table{
      choice("quality", &Settings::quality, quality_names,
             "Samples and bounces: 32 and 2, 128 and 4, 512 and 8, or 4096 and 32 with no cache or denoiser"),
      number("samples", &Settings::samples, 1, 1 << 20,
             "The budget for a texel, which adaptive sampling moves around [by quality]"),
      number("bounces", &Settings::bounces, 0, 1024, "0 is direct light only [by quality]"),
      toggle("denoise", &Settings::denoise, "Filter out the noise that is left [by quality]"),
      number("seed", &Settings::seed, 0, 0xFFFFFFFFU, "Chooses the noise"),
      {"sky", "R,G,B|FILE",
       "Radiance in cd/m2, or an equirectangular .hdr or .exr [black, or daylight if nothing else is lit]", parse_sky,
       print_sky},
      {"sun", "DX,DY,DZ,LUX", "One more directional light, travelling along D", parse_sun, print_sun},
      number("texels-per-meter", &Settings::texels_per_meter, 1e-9, 1e9,
             "Lightmap density [what fills about one page]"),
      number("atlas-size", &Settings::atlas_size, 16, 16384,
             "The largest page's side; pages shrink to fit and multiply as needed"),
      choice("filter", &Settings::filter, filter_names,
             "The engine's filter, which the gutters must be wide enough for"),
      number("mip-levels", &Settings::mip_levels, 0, 6, "Mip levels below the first in which charts must not mix"),
      toggle("lightmaps", &Settings::lightmaps, "Bake lightmaps"),
      toggle("volume", &Settings::volume, "Bake the light volume"),
      toggle("debug-images", &Settings::debug_images,
             "Also draw charts, density, validity, variance and the light before denoising"),
      choice("backend", &Settings::backend, backend_names,
             "auto takes a hardware Vulkan device if there is one, else the CPU"),
      choice("tracer", &Settings::tracer, tracer_names, "On Vulkan; auto takes ray queries on hardware that has them"),
      number("device", &Settings::device, 0, 1023, "A number from `lightkiln devices` [the most capable]"),
      number("device-memory", &Settings::device_memory_mb, 0, 1 << 24,
             "The most MB to use on a Vulkan device; 0 is half of its memory"),
      number("threads", &Settings::threads, 0, 4096, "0 is every core"),
  };
  return table;
}

void set_option(const Option& option, std::string_view text, Settings& settings) {
  try {
    option.parse(text, settings);
  } catch (const Error& error) {
    throw Error(Failure::usage, fmt::format("--{} cannot be \"{:.80}\"; {}", option.name, text, error.what()));
  }
}

}  // namespace lightkiln
