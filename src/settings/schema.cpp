#include "settings/config.hpp"
#include "settings/field_json.hpp"

namespace lightkiln {
namespace {

using field::Kind;
using Json = OrderedJson;

Json either(const Json& first, const Json& second) { return {{"anyOf", Json::array({first, second})}}; }

Json schema_of(const ValueShape& shape) {
  Json number{
      {"type", shape.kind == Kind::whole ? "integer" : "number"}, {"minimum", shape.least}, {"maximum", shape.most}};
  Json text{{"type", "string"}};
  Json name{{"enum", shape.names}};
  const Json run{{"type", "array"}, {"items", number}, {"minItems", shape.count}, {"maxItems", shape.count}};
  switch (shape.kind) {
    case Kind::number:
    case Kind::whole:
      return number;
    case Kind::toggle:
      return {{"type", "boolean"}};
    case Kind::choice:
      return name;
    case Kind::numbers:
    case Kind::numbers_or_path:
      return either(shape.repeats ? Json{{"type", "array"}, {"items", either(run, number)}} : run, text);
    case Kind::names:
      return either({{"type", "array"}, {"items", name}}, text);
    case Kind::number_or_auto:
      return either(number, {{"const", "auto"}});
    default:
      return text;
  }
}

template <class Owner>
Json schema_of(const Fields<Owner>& fields) {
  Json object{{"type", "object"}, {"additionalProperties", false}};
  for (const Field<Owner>& field : fields) {
    Json& property = object["properties"][std::string(field.name)] = {{"description", field.help}};
    property.update(schema_of(field.shape));
  }
  return object;
}

}  // namespace

std::string config_schema() {
  Json root{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "lightkiln config"}};
  root.update(schema_of(bake_options()));
  Json& properties = root["properties"];
  properties["$schema"] = {{"type", "string"}};
  for (const Field<Settings>& option : bake_options()) {
    if (option.value_name.empty()) properties[fmt::format("no-{}", option.name)] = {{"type", "boolean"}};
  }
  for_each_named_table([&](const char* table, auto, const auto& fields) {
    properties[table] = {{"type", "object"}, {"additionalProperties", schema_of(fields)}};
  });
  return root.dump(2) + "\n";
}

}  // namespace lightkiln
