#include "scene/lighting/fixtures.hpp"

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/images/texture_file.hpp"
#include "scene/interpret/extras.hpp"
#include "scene/lighting/ies.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

/// A cookie is projected through a spot's cone, which must then be narrower than a half space.
constexpr float min_cookie_cosine = 0.05F;

class LightMaker {
 public:
  LightMaker(const Settings& settings, Scene& scene, Observer& observer)
      : settings_(settings), scene_(scene), observer_(observer) {}

  /// The paths in `own` are ready to open.
  Light make(const LightSource& source, const LightSettings& own, bool scaled) {
    Light light = source.light;
    light.type = own.type.value_or(light.type);
    light.mobility = own.mobility.value_or(light.mobility);
    light.group = own.group.value_or("");
    light.range = own.range.value_or(light.range);
    if (own.position || own.direction) light.node = no_index;
    if (own.position) light.position = to_vec3(*own.position);
    if (own.direction) light.direction = normalize(dvec3(to_vec3(*own.direction)));
    if (own.up) light.up = normalize(dvec3(to_vec3(*own.up)));
    if (own.size) light.size = {(*own.size)[0], (*own.size)[1]};
    if (own.outer_angle) light.cos_outer = std::cos(glm::radians(*own.outer_angle));
    if (own.inner_angle) light.cos_inner = std::cos(glm::radians(*own.inner_angle));
    light.cos_inner = std::max(light.cos_inner, light.cos_outer);
    light.radius = light.type == LightType::directional ? sun_radius(own.angular_diameter.value_or(settings_.sun_angle))
                                                        : own.radius.value_or(light.type == LightType::disc ? 0.5F : 0);
    if (light.type == LightType::rectangle) light.radius = 0;
    if (light.type == LightType::directional) light.range = 0;

    float strength = source.strength;
    if (own.ies && light.type != LightType::directional) {
      const Photometry& photometry = photometry_of(*own.ies);
      light.profile = photometry.profile;
      strength = photometry.peak_candela;
      // The profile is the whole shape of the beam.
      if (light.type == LightType::spot) light.type = LightType::point;
    }
    strength = own.intensity.value_or(strength) * (scaled ? source.scale : 1);
    light.intensity =
        min((own.color ? to_vec3(*own.color) : source.color) * strength, static_cast<float>(scene_limits::brightness));
    if (own.cookie) add_cookie(*own.cookie, light);
    warn_of_idle_keys(own, light);
    return light;
  }

 private:
  template <class Read>
  static auto about(const fs::path& file, const Read& read) try {
    return read(read_input_file(file, "the file"));
  } catch (const Error& error) {
    throw Error(error.failure(), fmt::format("{}: {}", file.string(), error.what()));
  }

  const Photometry& photometry_of(const fs::path& file) {
    const auto [entry, is_new] = profiles_.try_emplace(file);
    if (!is_new) return entry->second;
    entry->second = about(file, [](const SharedBytes& bytes) { return parse_ies(bytes.text()); });
    if (entry->second.tilt_ignored)
      observer_.warn(fmt::format("{} has tilt factors, which are not applied", file.string()));
    return entry->second;
  }

  void add_cookie(const fs::path& file, Light& light) {
    if (light.type == LightType::spot && light.cos_outer < min_cookie_cosine) {
      throw Error(
          Failure::usage,
          fmt::format("the cone of \"{}\" is too wide for a cookie; give it an outer_angle below 87", light.name));
    }
    const auto [entry, is_new] = cookies_.try_emplace(file, static_cast<std::uint32_t>(scene_.images.size()));
    if (is_new) {
      scene_.images.push_back(about(file, [](const SharedBytes& bytes) {
        texture_pixel_count(bytes, "the cookie");
        std::optional<TexturePixels> pixels = decode_texture(bytes);
        if (!pixels) refuse("the cookie cannot be decoded", "save it as PNG, JPEG or WebP");
        return std::move(*pixels);
      }));
    }
    const bool tiles = light.type == LightType::directional;
    light.cookie = Texture{.image = entry->second,
                           .wrap_u = tiles || light.type == LightType::point ? Wrap::repeat : Wrap::clamp,
                           .wrap_v = tiles ? Wrap::repeat : Wrap::clamp};
  }

  void warn_of_idle_keys(const LightSettings& own, const Light& light) {
    const bool is_sun = light.type == LightType::directional;
    const auto check = [&](bool given, bool used, const char* key) {
      if (given && !used) {
        observer_.warn(fmt::format("the {} of \"{}\" has no effect on a {} light", key, light.name,
                                   light_type_names[static_cast<int>(light.type)]));
      }
    };
    check(own.radius.has_value(), !is_sun && light.type != LightType::rectangle, "radius");
    check(own.angular_diameter.has_value(), is_sun, "angular_diameter");
    check(own.size.has_value(), light.type == LightType::rectangle || (is_sun && light.cookie), "size");
    check(own.inner_angle || own.outer_angle, light.type == LightType::spot, "cone");
    check(own.ies.has_value(), !is_sun, "ies");
    check(own.range.has_value(), !is_sun, "range");
  }

  const Settings& settings_;
  Scene& scene_;
  Observer& observer_;
  std::map<fs::path, Photometry> profiles_;
  std::map<fs::path, std::uint32_t> cookies_;
};

void add_named_sources(const Settings& settings, std::vector<LightSource>& sources) {
  std::set<std::string> names;
  for (const LightSource& source : sources) names.insert({source.light.name, source.own_name});
  for (const auto& [name, own] : settings.lights) {
    if (names.contains(name)) continue;
    if (!own.type) reject_name("light", name, names, ", and a new light needs a type");
    sources.push_back({.light = {.name = name, .cos_outer = default_cos_outer}});
  }
}

}  // namespace

void add_lights(std::vector<LightSource> sources, const Settings& settings, LightFiles& files, Scene& scene,
                Observer& observer) {
  add_named_sources(settings, sources);
  LightMaker maker(settings, scene, observer);
  for (const LightSource& source : sources) {
    LightSettings named;
    for (const std::string& name : {source.own_name, source.light.name}) {
      if (const auto entry = settings.lights.find(name); entry != settings.lights.end())
        override_fields(light_fields(), entry->second, named);
    }
    LightSettings own = source.extras;
    if (!settings.lights.empty()) override_fields(light_fields(), named, own);
    if (own.remove.value_or(false)) continue;
    for (const auto file : {&LightSettings::ies, &LightSettings::cookie}) {
      if (std::optional<fs::path>& path = own.*file)
        path = named.*file ? files.from_settings(*path) : files.from_scene(*path);
    }
    Light light = maker.make(source, own, !named.intensity && !named.ies);
    if (light.intensity != vec3(0)) scene.lights.push_back(std::move(light));
  }
}

}  // namespace lightkiln
