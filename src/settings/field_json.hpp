// Fields as members of JSON objects.
#pragma once

#include <nlohmann/json.hpp>

#include "settings/field.hpp"

namespace lightkiln {

using OrderedJson = nlohmann::ordered_json;

/// A value as it would follow its flag. A path in it starts from `folder`.
std::string flag_text(const OrderedJson& value, const ValueShape& shape, const std::filesystem::path& folder);
OrderedJson json_value(const std::string& text, const ValueShape& shape);

template <class Owner>
std::vector<std::string_view> names_of(const Fields<Owner>& fields) {
  std::vector<std::string_view> names;
  for (const Field<Owner>& field : fields) names.push_back(field.name);
  return names;
}

/// False if no field has that key. Throws Failure::usage for a bad value, calling the owner `label`.
template <class Owner>
bool read_field(const Fields<Owner>& fields, const std::string& key, const OrderedJson& value,
                const std::filesystem::path& folder, std::string_view label, Owner& owner) {
  const auto field = std::ranges::find(fields, key, &Field<Owner>::name);
  if (field == fields.end()) return false;
  try {
    field->parse(flag_text(value, field->shape, folder), owner);
  } catch (const Error& error) {
    throw Error(Failure::usage,
                fmt::format("the {} of {} cannot be {:.80}; {}", key, label, value.dump(), error.what()));
  }
  return true;
}

template <class Owner>
OrderedJson write_fields(const Fields<Owner>& fields, const Owner& owner) {
  OrderedJson object = OrderedJson::object();
  for (const Field<Owner>& field : fields) {
    if (const std::optional<std::string> text = field.print(owner))
      object[std::string(field.name)] = json_value(*text, field.shape);
  }
  return object;
}

}  // namespace lightkiln
