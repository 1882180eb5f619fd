#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/refusal.hpp"
#include "scene/files/text_encoding.hpp"
#include "scene/import/obj/obj.hpp"
#include "scene/import/obj/statements.hpp"
#include "settings/typed_json.hpp"

namespace lightkiln {
namespace {

[[noreturn]] void refuse_line(const Statement& statement, std::string_view remedy) {
  refuse(
      fmt::format("line {}: \"{} {:.60}\" cannot be read", statement.line, statement.keyword, readable(statement.rest)),
      remedy);
}

/// What a colour's channels run up to: 1 or 255. Empty if no vertex has a colour.
std::optional<float> color_range(std::string_view text) {
  std::optional<float> range;
  std::vector<std::string_view> words;
  for_each_statement(text, [&](const Statement& statement) {
    if (statement.keyword != "v" || range == 255.F) return;
    split_words(statement.rest, words);
    if (words.size() < 6) return;
    const auto is_byte = [](std::string_view word) { return to_decimal(word).value_or(0) >= 2; };
    range = std::ranges::any_of(std::span(words).subspan(3, 3), is_byte) ? 255.F : 1.F;
  });
  return range;
}

/// NaN and infinity pass, so that their triangles can be left out later.
bool starts_as_number(std::string_view word) {
  if (std::string_view("0123456789+-.").find(word[0]) != std::string_view::npos) return true;
  const std::string start = lower_case(word.substr(0, 3));
  return start == "nan" || start == "inf";
}

class Tidier {
 public:
  explicit Tidier(std::string_view text) : color_range_(color_range(text)) {
    geometry_.reserve(text.size());
    // Without this, assimp gives the first material to the faces before it too.
    use_material("");
    for_each_statement(text, [&](const Statement& statement) { read(statement); });
  }

  ObjText finish(Observer& observer) && {
    const std::string unread = fmt::to_string(fmt::join(unread_, ", "));
    if (!unread.empty())
      observer.warn(fmt::format("only polygons are read, so these statements are left out: {:.200}", unread));
    write("# assimp refuses a very short file\n");
    obj_.has_colors = color_range_.has_value();
    obj_.geometry = SharedBytes(std::move(geometry_));
    return std::move(obj_);
  }

 private:
  void read(const Statement& statement) {
    const std::string_view keyword = statement.keyword;
    if (keyword == "v" || keyword == "vt" || keyword == "vn") {
      write_vertex(statement);
    } else if (keyword == "f" || keyword == "l" || keyword == "p") {
      write_element(statement);
    } else if (keyword == "o" || keyword == "g") {
      if (keyword == "g" && std::exchange(group_, std::string(statement.rest)) == statement.rest) return;
      if (keyword == "o") group_.clear();
      write(fmt::format("o {}\n", obj_.objects.size()));
      obj_.objects.emplace_back(statement.rest);
    } else if (keyword == "usemtl") {
      use_material(unquoted(statement.rest));
    } else if (keyword == "mtllib") {
      obj_.libraries.emplace_back(statement.rest);
    } else if (keyword != "s" && keyword != "mg") {
      unread_.insert(readable(keyword.substr(0, 20)));
    }
  }

  void write_vertex(const Statement& statement) {
    split_words(statement.rest, words_);
    const bool is_position = statement.keyword == "v";
    const std::size_t count = words_.size();
    const bool fits = is_position ? count == 3 || count == 4 || count == 6 || count == 7
                                  : count == 3 || (statement.keyword == "vt" && count > 0 && count < 3);
    if (!fits || !std::ranges::all_of(words_, starts_as_number))
      refuse_line(statement, "write its coordinates as numbers with spaces between them");

    write(statement.keyword);
    // A fourth number weighs a point of a curve, and does not move a polygon's corner.
    for (const std::string_view word : std::span(words_).first(std::min<std::size_t>(count, 3))) {
      write(word.starts_with('.') ? " 0" : " ");
      write(word);
    }
    if (count == 1) write(" 0");
    for (std::size_t i = 3; is_position && color_range_ && i < 6; ++i) {
      const std::optional<float> channel = count < 6 ? color_range_ : to_decimal(words_[i]);
      if (!channel) refuse_line(statement, "write its colour as three numbers");
      write(fmt::format(" {}", *channel / *color_range_));
    }
    write("\n");
  }

  void write_element(const Statement& statement) {
    split_words(statement.rest, words_);
    write(statement.keyword);
    for (const std::string_view word : words_) {
      if (word.find_first_not_of("0123456789/+-") != std::string_view::npos)
        refuse_line(statement, "write its corners as indices with spaces between them");
      write(" ");
      write(word);
    }
    write("\n");
  }

  void use_material(std::string_view name) {
    // Blender's word for no material.
    if (name == "(null)") name = "";
    const auto [entry, is_new] = material_indices_.try_emplace(std::string(name), obj_.materials.size());
    if (is_new) obj_.materials.emplace_back(name);
    write(fmt::format("usemtl {}\n", entry->second));
  }

  void write(std::string_view text) { geometry_.insert(geometry_.end(), text.begin(), text.end()); }

  std::optional<float> color_range_;
  ObjText obj_;
  std::vector<char> geometry_;
  std::vector<std::string_view> words_;
  std::string group_;
  std::map<std::string, std::size_t> material_indices_;
  std::set<std::string> unread_;
};

}  // namespace

ObjText tidy_obj(std::string_view bytes, Observer& observer) {
  const std::string text = to_utf8(bytes);
  if (text.find("\n#MRGB ") != std::string::npos)
    observer.warn("ZBrush's #MRGB vertex colours are left out; export them as a texture, or as PLY");
  return Tidier(text).finish(observer);
}

}  // namespace lightkiln
