// The objects of an FBX file, with their properties and connections.
#pragma once

#include <map>

#include "core/math.hpp"
#include "scene/import/fbx/records.hpp"

namespace lightkiln {

/// A model, material, texture or the like, with its properties and the objects that are connected to it.
struct FbxObject {
  struct Input {
    const FbxObject* object;
    std::string_view property;  ///< Empty if it is connected to the object itself.
  };

  const FbxRecord* record = nullptr;
  const FbxRecord* defaults = nullptr;  ///< The file's template for its class, if it has one.
  std::vector<Input> inputs;

  [[nodiscard]] std::string_view type() const { return record->name; }
  [[nodiscard]] std::string_view subtype() const { return record->value(2).text; }
  [[nodiscard]] std::string_view name() const;

  /// Null if neither it nor its template gives the property a value.
  [[nodiscard]] const FbxRecord* property(std::string_view key) const;
  [[nodiscard]] double number(std::string_view key, double fallback) const;
  [[nodiscard]] bool flag(std::string_view key, bool fallback) const { return number(key, fallback ? 1 : 0) != 0; }
  /// One number stands for all three.
  [[nodiscard]] dvec3 vector(std::string_view key, const dvec3& fallback) const;
  [[nodiscard]] std::string_view text(std::string_view key) const;

  /// Those of one type that are connected to the object itself, in the file's order.
  [[nodiscard]] std::vector<const FbxObject*> parts(std::string_view of_type) const;
  /// The first object that is connected to the property, or null.
  [[nodiscard]] const FbxObject* input(std::string_view key) const;
};

/// By their ids; the scene's root is 0, and has the global settings as its properties. They point into `file`.
std::map<std::int64_t, FbxObject> connect_fbx_objects(const FbxRecord& file);

}  // namespace lightkiln
