// The syntax that OBJ and MTL share.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace lightkiln {

struct Statement {
  std::size_t line = 0;
  std::string_view keyword;
  std::string_view rest;  ///< Trimmed. It may hold a #, as in "Material #25", but not a comment set off by spaces.
};

/// Lines may end in any way, and go on after a backslash. A statement lasts only as long as its call.
void for_each_statement(std::string_view text, const std::function<void(const Statement&)>& use);

/// Takes the first word off `text`, with the space after it.
std::string_view take_word(std::string_view& text);

/// Overwrites `words` with those before any comment.
void split_words(std::string_view text, std::vector<std::string_view>& words);

/// Exporters that follow the locale write a comma for the point.
std::optional<float> to_decimal(std::string_view word);

std::string_view unquoted(std::string_view name);

}  // namespace lightkiln
