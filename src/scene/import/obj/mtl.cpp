#include "scene/import/obj/mtl.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/refusal.hpp"
#include "scene/files/text_encoding.hpp"
#include "scene/images/primaries.hpp"
#include "scene/import/obj/mtl_map.hpp"
#include "scene/import/obj/statements.hpp"
#include "settings/typed_json.hpp"

namespace lightkiln {
namespace {

using Keywords = std::set<std::string_view>;

float brightest(const vec3& color) { return std::max({color.r, color.g, color.b}); }

/// One material's statements, by keyword in lower case. They are weighed together, since they come in any order.
struct Entry {
  std::string name;
  std::map<std::string, vec3> values;
  std::map<std::string, MtlMap> maps;

  [[nodiscard]] bool has(const char* keyword) const { return values.contains(keyword); }
  [[nodiscard]] vec3 color(const char* keyword, const vec3& fallback) const {
    return has(keyword) ? values.at(keyword) : fallback;
  }
  [[nodiscard]] float number(const char* keyword, float fallback) const { return color(keyword, vec3(fallback)).x; }

  /// If there is such a map, its gain replaces `factor`.
  template <class Factor>
  std::optional<ForeignMap> map(const char* keyword, Factor& factor) const {
    const auto found = maps.find(keyword);
    if (found == maps.end()) return std::nullopt;
    factor = Factor(found->second.gain);
    return found->second.map;
  }
};

class Parser {
 public:
  Parser(std::string_view file_name, Observer& observer) : file_name_(file_name), observer_(observer) {}

  std::vector<Entry> parse(std::string_view text) && {
    for_each_statement(text, [&](const Statement& statement) { read(statement); });
    if (!unread_.empty())
      observer_.warn(fmt::format("these statements of \"{}\" are left out: {}", file_name_, fmt::join(unread_, ", ")));
    return std::move(entries_);
  }

 private:
  void read(const Statement& statement) {
    static const Keywords values{"kd", "ke", "tf", "d", "tr", "illum", "ni", "pm", "pr"};
    static const Keywords maps{"map_kd", "map_ke", "map_d", "map_pm", "bump", "norm"};
    // Ambient light and gloss, which do not change a bake.
    static const Keywords no_effect{"ka",     "ks",     "ns",     "km",        "ps",       "pc",
                                    "pcr",    "aniso",  "anisor", "sharpness", "refl",     "map_ka",
                                    "map_ks", "map_ns", "map_pr", "map_ps",    "map_refl", "map_aat"};
    static const std::map<std::string_view, std::string_view> synonyms{
        {"map_bump", "bump"}, {"map_kn", "norm"}, {"map_norm", "norm"}, {"map_emissive", "map_ke"}, {"kt", "tf"}};
    std::string keyword = lower_case(statement.keyword);
    if (synonyms.contains(keyword)) keyword = synonyms.at(keyword);

    if (keyword == "newmtl") {
      entries_.push_back({std::string(unquoted(statement.rest))});
    } else if (values.contains(keyword) && !entries_.empty()) {
      read_value(statement, keyword);
    } else if (maps.contains(keyword) && !entries_.empty()) {
      read_map(statement, keyword);
    } else if (!no_effect.contains(keyword)) {
      unread_.insert(readable(statement.keyword.substr(0, 20)));
    }
  }

  void read_value(const Statement& statement, const std::string& keyword) {
    std::vector<std::string_view> words;
    split_words(statement.rest, words);
    const std::string form = words.empty() ? "" : lower_case(words[0]);
    if (form == "spectral" || form == "-halo") {
      unread_.insert(fmt::format("{} {}", statement.keyword, form));
      if (form == "spectral") return;
    }
    if (form == "xyz" || form == "-halo") words.erase(words.begin());
    // A fourth number is some exporters' alpha, which d repeats.
    if (words.size() != 1 && words.size() != 3 && words.size() != 4) fail(statement, "give one number, or three");
    vec3 value;
    for (int i = 0; i < 3; ++i) {
      const std::optional<float> number = to_decimal(words[words.size() == 1 ? 0 : i]);
      if (!number) fail(statement, "give numbers with spaces between them");
      value[i] = *number;
    }
    entries_.back().values[keyword] = form == "xyz" ? xyz_to_rec709() * value : value;
  }

  void read_map(const Statement& statement, const std::string& keyword) {
    const std::optional<MtlMap> map = parse_mtl_map(statement.rest, keyword == "bump" || keyword == "norm");
    if (!map) fail(statement, "give each option its value, and then the file's name");
    for (const std::string& option : map->unheeded) unread_.insert(fmt::format("{} {}", statement.keyword, option));
    if (!map->map.path.empty()) entries_.back().maps[keyword] = *map;
  }

  [[noreturn]] void fail(const Statement& statement, std::string_view remedy) const {
    refuse(fmt::format(R"("{}", line {}: "{} {:.60}" cannot be read)", file_name_, statement.line, statement.keyword,
                       readable(statement.rest)),
           remedy);
  }

  std::string_view file_name_;
  Observer& observer_;
  std::vector<Entry> entries_;
  std::set<std::string> unread_;
};

void warn(const Entry& entry, std::string_view message, Observer& observer) {
  observer.warn(fmt::format("material \"{}\" {}", readable(entry.name), message));
}

/// Tr is 1 - d to most exporters, but d itself to some.
float opacity_of(const Entry& entry, Observer& observer) {
  if (entry.has("d")) return entry.number("d", 1);
  if (entry.number("tr", 0) != 1) return 1 - entry.number("tr", 0);
  observer.note(fmt::format("material \"{}\" has Tr 1 and no d, and is taken as opaque; write d 0 if it is invisible",
                            readable(entry.name)));
  return 1;
}

/// Tf is the light that passes, in the illumination models with glass. But 3ds Max writes a white one for every opaque
/// material, and so does Maya, with illum 4.
void apply_filter(const Entry& entry, ForeignMaterial& material, Observer& observer) {
  const float model = entry.number("illum", 2);
  const bool refracts = model == 6 || model == 7;
  const vec3 filter = entry.color("tf", vec3(0));
  const bool looks_like_glass = material.color == vec3(0) && entry.number("ni", 1) > 1;
  if (filter == vec3(0) || (filter == vec3(1) && !refracts && (!looks_like_glass || (model != 4 && model != 9)))) {
    if (refracts && !entry.has("tf") && material.opacity == 1)
      warn(entry, "has an illum for glass but neither Tf nor d, and is taken as opaque", observer);
    return;
  }
  if (!refracts && model != 4 && model != 9) {
    if (material.opacity == 1) warn(entry, "has a Tf, which is left out unless illum is 4, 6, 7 or 9", observer);
    return;
  }
  // glTF has one colour for what passes and what is reflected. This keeps the first exact.
  const float both = std::min(1.F, brightest(filter) + brightest(material.color));
  material.transmission = std::min(1.F, brightest(filter) / both);
  material.color = min(filter / material.transmission, std::max(1.F, brightest(filter)));
}

ForeignMaterial describe(const Entry& entry, const vec3& plain_color, Observer& observer) {
  ForeignMaterial material{.name = entry.name,
                           .color = entry.color("kd", plain_color),
                           .opacity = opacity_of(entry, observer),
                           .metallic = entry.number("pm", 0),
                           .roughness = entry.number("pr", 1)};
  // A texture replaces the colour, which exporters leave at some grey.
  material.color_map = entry.map("map_kd", material.color);
  material.metallic_map = entry.map("map_pm", material.metallic);
  material.bump_map = entry.map("bump", material.normal_scale);
  material.normal_map = entry.map("norm", material.normal_scale);

  float opacity_gain = 1;
  material.opacity_map = entry.map("map_d", opacity_gain);
  material.opacity *= opacity_gain;

  float emission_gain = 1;
  material.emission_map = entry.map("map_ke", emission_gain);
  const vec3 emission = entry.color("ke", vec3(0));
  material.emission = (material.emission_map && emission == vec3(0) ? vec3(1) : emission) * emission_gain;
  return material;
}

}  // namespace

std::vector<ForeignMaterial> read_mtl(std::string_view bytes, std::string_view file_name, const vec3& plain_color,
                                      Observer& observer) {
  const std::string text = to_utf8(bytes);
  // Blender's newer exporter, which names its version, writes the transmission's weight as Tf whatever the illum.
  const bool tf_is_weight = text.starts_with("# Blender ") && !text.starts_with("# Blender MTL");
  std::vector<ForeignMaterial> materials;
  for (const Entry& entry : Parser(file_name, observer).parse(text)) {
    ForeignMaterial& material = materials.emplace_back(describe(entry, plain_color, observer));
    if (tf_is_weight) {
      material.transmission = entry.number("tf", 0);
    } else {
      apply_filter(entry, material, observer);
    }
  }
  return materials;
}

}  // namespace lightkiln
