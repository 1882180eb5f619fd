// Checked reads of JSON that anyone may have written. A member of the wrong type is refused by name.
#pragma once

#include <cstddef>
#include <glm/glm.hpp>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>

namespace lightkiln {

using Json = nlohmann::json;

/// Null if absent.
const Json& member(const Json& object, std::string_view key);
const Json& extension(const Json& object, std::string_view name);

/// The elements of an array member; none if it is absent.
std::span<const Json> items(const Json& object, std::string_view key);
std::span<Json> editable_items(Json& object, std::string_view key);

/// A member that must be there, from 0 to 2^32 - 1.
std::size_t whole(const Json& object, std::string_view key);
std::size_t whole(const Json& object, std::string_view key, std::size_t fallback);

/// Within a float's range.
double number(const Json& object, std::string_view key, double fallback);
bool flag(const Json& object, std::string_view key, bool fallback);
std::string text(const Json& object, std::string_view key, std::string_view fallback = {});

/// Overwrites `values` if the member is there; it must have as many numbers.
void read_numbers(const Json& object, std::string_view key, std::span<double> values);

template <int Size>
glm::vec<Size, double> numbers(const Json& object, std::string_view key, glm::vec<Size, double> fallback) {
  read_numbers(object, key, std::span(&fallback.x, Size));
  return fallback;
}

Json json_array(std::span<const float> values);

/// Adds `item` to an array member, which it makes if need be, and returns its index.
std::size_t append(Json& object, const char* key, Json item);

/// Removes the extension, and the `extensions` object if that leaves it empty.
void erase_extension(Json& object, const char* name);

/// What settings know it by: its name, or `node 3` if it has none.
std::string name_of(std::string_view kind, const Json& object, std::size_t index);
/// For messages: `node "Door"`, or `node 3` if it has no name.
std::string label(std::string_view kind, const Json& object, std::size_t index);

}  // namespace lightkiln
