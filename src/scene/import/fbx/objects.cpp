#include "scene/import/fbx/objects.hpp"

#include <algorithm>

namespace lightkiln {
namespace {

/// A property's name, two types and flags come first.
constexpr std::size_t first_value = 4;

const FbxRecord* template_of(const FbxObject& object, const FbxRecord& definitions) {
  for (const FbxRecord& type : definitions.children) {
    if (type.name != "ObjectType" || type.value(0).text != object.type()) continue;
    for (const FbxRecord& candidate : type.children) {
      // Lights, cameras and the like are one type, but do not share their defaults.
      const bool fits = object.type() != "NodeAttribute" || candidate.value(0).text.ends_with(object.subtype());
      if (candidate.name == "PropertyTemplate" && fits) return &candidate;
    }
  }
  return nullptr;
}

}  // namespace

std::string_view FbxObject::name() const {
  // "Model::Door" in a text file, and "Door\0\1Model" in a binary one.
  const std::string_view both = record->value(1).text;
  if (const std::size_t end = both.find('\0'); end != std::string_view::npos) return both.substr(0, end);
  const std::size_t colons = both.find("::");
  return colons == std::string_view::npos ? both : both.substr(colons + 2);
}

const FbxRecord* FbxObject::property(std::string_view key) const {
  for (const FbxRecord* owner : {record, defaults}) {
    if (owner == nullptr) continue;
    for (const FbxRecord& entry : owner->child("Properties70").children) {
      if (entry.values.size() > first_value && entry.values[0].text == key) return &entry;
    }
  }
  return nullptr;
}

double FbxObject::number(std::string_view key, double fallback) const { return vector(key, dvec3(fallback)).x; }

dvec3 FbxObject::vector(std::string_view key, const dvec3& fallback) const {
  const FbxRecord* entry = property(key);
  if (entry == nullptr) return fallback;
  const auto component = [&](std::size_t i) {
    return entry->values[std::min(first_value + i, entry->values.size() - 1)].number;
  };
  return {component(0), component(1), component(2)};
}

std::string_view FbxObject::text(std::string_view key) const {
  const FbxRecord* entry = property(key);
  return entry == nullptr ? "" : entry->values[first_value].text;
}

std::vector<const FbxObject*> FbxObject::parts(std::string_view of_type) const {
  std::vector<const FbxObject*> result;
  for (const Input& link : inputs) {
    if (link.property.empty() && link.object->type() == of_type) result.push_back(link.object);
  }
  return result;
}

const FbxObject* FbxObject::input(std::string_view key) const {
  const auto found = std::ranges::find(inputs, key, &Input::property);
  return found == inputs.end() ? nullptr : found->object;
}

std::map<std::int64_t, FbxObject> connect_fbx_objects(const FbxRecord& file) {
  std::map<std::int64_t, FbxObject> objects;
  for (const FbxRecord& record : file.child("Objects").children) {
    FbxObject& object = objects[record.value(0).id] = {&record};
    object.defaults = template_of(object, file.child("Definitions"));
  }
  objects[0] = {&file.child("GlobalSettings")};
  for (const FbxRecord& link : file.child("Connections").children) {
    const std::string_view kind = link.value(0).text;
    const auto source = objects.find(link.value(1).id);
    const auto target = objects.find(link.value(2).id);
    if ((kind != "OO" && kind != "OP") || source == objects.end() || target == objects.end()) continue;
    target->second.inputs.push_back({&source->second, kind == "OP" ? link.value(3).text : ""});
  }
  return objects;
}

}  // namespace lightkiln
