#include "scene/gltf/json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

[[noreturn]] void refuse_member(std::string_view key, std::string_view expected) {
  refuse_malformed(fmt::format("\"{}\" must be {}", key, expected));
}

bool fits_float(const Json& value) {
  return value.is_number() && std::abs(value.get<double>()) <= std::numeric_limits<float>::max();
}

}  // namespace

const Json& member(const Json& object, std::string_view key) {
  static const Json absent;
  const auto found = object.find(key);
  return found == object.end() ? absent : *found;
}

const Json& extension(const Json& object, std::string_view name) { return member(member(object, "extensions"), name); }

std::span<const Json> items(const Json& object, std::string_view key) {
  const Json& value = member(object, key);
  if (value.is_null()) return {};
  if (!value.is_array()) refuse_member(key, "an array");
  return value.get_ref<const Json::array_t&>();
}

std::span<Json> editable_items(Json& object, std::string_view key) {
  if (items(object, key).empty()) return {};
  return object.find(key)->get_ref<Json::array_t&>();
}

std::size_t whole(const Json& object, std::string_view key) {
  const Json& value = member(object, key);
  const double amount = value.is_number() ? value.get<double>() : -1;
  if (amount < 0 || amount > std::numeric_limits<std::uint32_t>::max() || amount != std::floor(amount)) {
    refuse_member(key, "a whole number from 0 to 4294967295");
  }
  return static_cast<std::size_t>(amount);
}

std::size_t whole(const Json& object, std::string_view key, std::size_t fallback) {
  return member(object, key).is_null() ? fallback : whole(object, key);
}

double number(const Json& object, std::string_view key, double fallback) {
  const Json& value = member(object, key);
  if (value.is_null()) return fallback;
  if (!fits_float(value)) refuse_member(key, "a finite number");
  return value.get<double>();
}

bool flag(const Json& object, std::string_view key, bool fallback) {
  const Json& value = member(object, key);
  if (value.is_null()) return fallback;
  if (!value.is_boolean()) refuse_member(key, "true or false");
  return value.get<bool>();
}

std::string text(const Json& object, std::string_view key, std::string_view fallback) {
  const Json& value = member(object, key);
  if (value.is_null()) return std::string(fallback);
  if (!value.is_string()) refuse_member(key, "a string");
  return value.get<std::string>();
}

void read_numbers(const Json& object, std::string_view key, std::span<double> values) {
  if (member(object, key).is_null()) return;
  const std::span<const Json> given = items(object, key);
  if (given.size() != values.size() || !std::ranges::all_of(given, fits_float)) {
    refuse_member(key, fmt::format("{} finite numbers", values.size()));
  }
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = given[i].get<double>();
}

Json json_array(std::span<const float> values) { return Json::array_t(values.begin(), values.end()); }

std::size_t append(Json& object, const char* key, Json item) {
  Json& list = object[key];
  list.push_back(std::move(item));
  return list.size() - 1;
}

void erase_extension(Json& object, const char* name) {
  if (!member(object, "extensions").contains(name)) return;
  object["extensions"].erase(name);
  if (object["extensions"].empty()) object.erase("extensions");
}

std::string name_of(std::string_view kind, const Json& object, std::size_t index) {
  return text(object, "name", fmt::format("{} {}", kind, index));
}

std::string label(std::string_view kind, const Json& object, std::size_t index) {
  const std::string name = text(object, "name");
  return name.empty() ? fmt::format("{} {}", kind, index) : fmt::format("{} \"{}\"", kind, name);
}

}  // namespace lightkiln
