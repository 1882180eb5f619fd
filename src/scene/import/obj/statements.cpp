#include "scene/import/obj/statements.hpp"

#include <algorithm>
#include <string>

#include "settings/values.hpp"

namespace lightkiln {
namespace {

/// Control characters count, such as the one that ends a DOS file.
bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::size_t end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  // Files that were joined have a byte-order mark in the middle.
  return trimmed(line.starts_with("\xEF\xBB\xBF") ? line.substr(3) : line);
}

/// In East Asian code pages, a backslash after a high byte is half of a character.
bool goes_on(std::string_view line) {
  return line.ends_with('\\') && (line.size() == 1 || static_cast<unsigned char>(line[line.size() - 2]) < 0x80);
}

}  // namespace

void for_each_statement(std::string_view text, const std::function<void(const Statement&)>& use) {
  std::string joined;
  for (std::size_t number = 1; !text.empty(); ++number) {
    Statement statement{number};
    std::string_view line = take_line(text);
    if (line.empty() || line.starts_with('#')) continue;
    if (goes_on(line)) {
      for (joined = line; goes_on(joined); ++number) {
        joined.back() = ' ';
        joined += take_line(text);
      }
      line = trimmed(joined);
    }
    statement.keyword = take_word(line);
    statement.rest = trimmed(line.substr(0, std::min(line.find(" # "), line.find("\t# "))));
    use(statement);
  }
}

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, std::ranges::find_if(text, is_space) - text.begin());
  text = trimmed(text.substr(word.size()));
  return word;
}

void split_words(std::string_view text, std::vector<std::string_view>& words) {
  words.clear();
  while (!text.empty() && !text.starts_with('#')) words.push_back(take_word(text));
}

std::optional<float> to_decimal(std::string_view word) {
  std::string text(word);
  std::ranges::replace(text, ',', '.');
  const std::optional<double> value = to_number(text);
  return value ? std::optional(static_cast<float>(*value)) : std::nullopt;
}

std::string_view unquoted(std::string_view name) {
  const bool quoted = name.size() >= 2 && name.starts_with('"') && name.find('"', 1) == name.size() - 1;
  return quoted ? name.substr(1, name.size() - 2) : name;
}

}  // namespace lightkiln
