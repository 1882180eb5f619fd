#include <algorithm>
#include <bit>

#include "core/limits.hpp"
#include "settings/options.hpp"

namespace lightkiln {

using namespace field;
using scene_limits::brightness;
using scene_limits::coordinate;

const Fields<NodeSettings>& node_fields() {
  using S = NodeSettings;
  static const Fields<S> table{
      choice("mobility", &S::mobility, mobility_names, "How much of it is baked; only lights can be stationary"),
      number("density_scale", &S::density_scale, 1e-9, 1e9, "Multiplies texels-per-meter"),
      toggle("cast_shadows", &S::cast_shadows, "Whether it blocks light"),
      toggle("receive_lightmap", &S::receive_lightmap,
             "Whether it has a place in the atlas; if not, the volume lights it"),
      toggle("contribute_bounces", &S::contribute_bounces, "Whether it reflects light"),
      text("sublevel", &S::sublevel, "NAME", "The chunk that takes the volume's finest bricks around it"),
      toggle("shaft", &S::shaft, "Its faces are openings for light shafts, and take no other part"),
      choice("sides", &S::sides, Names<3>{"auto", "front", "both"},
             "Which sides of its double-sided faces get a lightmap; auto takes those that can be seen"),
      choice("role", &S::role, Names<4>{"auto", "object", "backdrop", "helper"},
             "An object is baked as it is, a backdrop only emits, and a helper takes no part; auto guesses"),
      choice("proxy_volume", &S::proxy_volume, Names<4>{"none", "local", "world", "custom"},
             "Gives it a proxy volume, with these bounds"),
      checked<S>(
          numbers("proxy_bounds", &S::proxy_bounds, "X0,Y0,Z0,X1,Y1,Z1", -coordinate, coordinate,
                  "Custom bounds, in the node's space"),
          [](const S& s) { return is_sound_box(*s.proxy_bounds); }, box_remedy),
      number("proxy_density", &S::proxy_density, 1e-9, 1e9, "Probes a metre"),
      checked<S>(
          numbers("proxy_resolution", &S::proxy_resolution, "X,Y,Z", 1, 32,
                  "Probes along each axis, in place of a density"),
          [](const S& s) {
            return std::ranges::all_of(*s.proxy_resolution, [](unsigned n) { return std::has_single_bit(n); });
          },
          "use 1, 2, 4, 8, 16 or 32 for each axis"),
      choice("proxy_probes", &S::proxy_probes, Names<2>{"corners", "centres"}, "Where in their cells the probes lie"),
      choice("proxy_format", &S::proxy_format, Names<2>{"float", "half"}, "The texture's precision"),
      text("proxy_of", &S::proxy_of, "NAME", "Shares the proxy volume of that node"),
  };
  return table;
}

const Fields<LightSettings>& light_fields() {
  using S = LightSettings;
  constexpr const char* not_zero = "use a direction other than 0,0,0";
  static const Fields<S> table{
      toggle("remove", &S::remove, "Leaves the light out"),
      choice("type", &S::type, light_type_names, "With a name that no light has, adds one"),
      choice("mobility", &S::mobility, mobility_names, "How much of its light is baked"),
      text("group", &S::group, "NAME", "Its light group"),
      numbers("position", &S::position, "X,Y,Z", -coordinate, coordinate, "In the world"),
      checked<S>(
          numbers("direction", &S::direction, "X,Y,Z", -1e9, 1e9, "The way its light travels"),
          [](const S& s) { return *s.direction != std::array<float, 3>{}; }, not_zero),
      checked<S>(
          numbers("up", &S::up, "X,Y,Z", -1e9, 1e9,
                  "The top of its rectangle or cookie, and the 90 degree plane of its IES profile"),
          [](const S& s) { return *s.up != std::array<float, 3>{}; }, not_zero),
      numbers("color", &S::color, "R,G,B", 0, 1e3, "Linear"),
      number("intensity", &S::intensity, 0, brightness, "Candela at its peak, or lux if it is directional"),
      number("range", &S::range, 0, coordinate, "Metres; 0 is unlimited"),
      number("inner_angle", &S::inner_angle, 0, 180, "Degrees from a spot's axis where it starts to fade"),
      number("outer_angle", &S::outer_angle, 0, 180, "Degrees from a spot's axis where it ends"),
      number("radius", &S::radius, 0, 1e9, "Of a point or spot light's sphere, or of a disc, in metres"),
      number("angular_diameter", &S::angular_diameter, 0, 90, "Of a directional light, in degrees"),
      numbers("size", &S::size, "WIDTH,HEIGHT", 1e-9, 1e9,
              "Of a rectangle, or of one tile of a directional light's cookie, in metres"),
      text("ies", &S::ies, "FILE", "An LM-63 photometric file"),
      text("cookie", &S::cookie, "FILE", "An image that tints its light"),
  };
  return table;
}

const Fields<MaterialSettings>& material_fields() {
  using S = MaterialSettings;
  static const Fields<S> table{
      numbers("albedo", &S::albedo, "R,G,B", 0, 1, "For bounces, in place of the base colour"),
      numbers("emission", &S::emission, "R,G,B", 0, brightness, "cd/m2, in place of the material's own"),
      text("group", &S::group, "NAME", "The light group of its emission"),
      number("transmission", &S::transmission, 0, 1,
             "The share of light that passes straight through, in place of the material's own"),
  };
  return table;
}

const Fields<DensityVolume>& density_volume_fields() {
  using S = DensityVolume;
  static const Fields<S> table{
      checked<S>(
          numbers("bounds", &S::bounds, "X0,Y0,Z0,X1,Y1,Z1", -coordinate, coordinate, "A box that holds it"),
          [](const S& s) { return is_sound_box(*s.bounds); }, box_remedy),
      runs("planes", &S::planes, "A,B,C,D for each plane", "It lies where no a x + b y + c z + d is negative"),
      number("finest_level", &S::finest_level, 0, 2, "Forbids finer bricks; 0 is the finest level"),
      number("coarsest_level", &S::coarsest_level, 0, 2, "Forces bricks at least this fine"),
  };
  return table;
}

const Fields<ReflectionProbe>& reflection_probe_fields() {
  using S = ReflectionProbe;
  static const Fields<S> table{
      numbers("position", &S::position, "X,Y,Z", -coordinate, coordinate,
              "Where it looks from; by default the middle of its bounds"),
      checked<S>(
          numbers("bounds", &S::bounds, "X0,Y0,Z0,X1,Y1,Z1", -coordinate, coordinate,
                  "The room that it serves, whose walls give the parallax"),
          [](const S& s) { return is_sound_box(*s.bounds); }, box_remedy),
      number("rotation", &S::rotation, -360, 360,
             "Turns the bounds about +Y, counter-clockwise from above, in degrees"),
  };
  return table;
}

}  // namespace lightkiln
