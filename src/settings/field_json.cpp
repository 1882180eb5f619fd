#include "settings/field_json.hpp"

namespace lightkiln {
namespace {

using field::Kind;

std::string flattened(const OrderedJson& value) {
  if (value.is_null() || value.is_object()) throw Error(Failure::usage, "give it a plain value, or leave the key out");
  if (!value.is_array()) return value.is_string() ? value.get<std::string>() : value.dump();
  std::string text;
  for (const OrderedJson& item : value) text += (text.empty() ? "" : ",") + flattened(item);
  return text;
}

}  // namespace

std::string flag_text(const OrderedJson& value, const ValueShape& shape, const std::filesystem::path& folder) {
  std::string text = flattened(value);
  const bool is_path = shape.kind == Kind::path || (shape.kind == Kind::numbers_or_path && !looks_like_numbers(text));
  if (!is_path || text.empty() || folder.empty()) return text;
  // Configs travel from Windows.
  std::ranges::replace(text, '\\', '/');
  return (folder / text).string();
}

OrderedJson json_value(const std::string& text, const ValueShape& shape) {
  switch (shape.kind) {
    case Kind::number:
    case Kind::whole:
    case Kind::toggle:
    case Kind::number_or_auto:
      return OrderedJson::parse(text);
    case Kind::names:
      return split_list(text);
    case Kind::numbers:
    case Kind::numbers_or_path:
      if (looks_like_numbers(text)) return OrderedJson::parse("[" + text + "]");
      return text;
    default:
      return text;
  }
}

}  // namespace lightkiln
