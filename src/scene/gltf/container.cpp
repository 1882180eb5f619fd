#include "scene/gltf/container.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "lightkiln/error.hpp"
#include "system/process.hpp"

namespace lightkiln {
namespace {

constexpr std::uint32_t glb_magic = 0x46546C67;
constexpr std::uint32_t glb_version = 2;
constexpr std::uint32_t json_chunk = 0x4E4F534A;
constexpr std::uint32_t binary_chunk = 0x004E4942;
constexpr std::size_t header_size = 12;
constexpr std::size_t chunk_header_size = 8;

std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

/// Copying and printing JSON recurse, so depth is measured before anything is built.
std::uint64_t nesting_depth(std::string_view json) {
  std::int64_t depth = 0;
  std::int64_t deepest = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (c == '"') in_string = !in_string;
    if (in_string) {
      if (c == '\\') ++i;
    } else if (c == '[' || c == '{') {
      deepest = std::max(deepest, ++depth);
    } else if (c == ']' || c == '}') {
      --depth;
    }
  }
  return deepest;
}

Json parse_json(std::string_view source) {
  if (source.starts_with("\xFF\xFE") || source.starts_with("\xFE\xFF")) {
    refuse("the file is UTF-16 text", "save it as UTF-8, as glTF requires");
  }
  check_limit(source.size(), scene_limits::json_bytes, "bytes of JSON", "export as .glb");
  check_limit(nesting_depth(source), scene_limits::json_depth, "levels of nesting in the JSON", "flatten its extras");
  try {
    return Json::parse(source);
  } catch (const Json::exception& error) {
    std::string_view reason = error.what();
    reason.remove_prefix(reason.find(' ') + 1);             // the library's error code
    reason = reason.substr(0, reason.find("; last read"));  // may be a whole data URI
    refuse(fmt::format("the file is cut short or is not glTF ({:.200})", reason), "export or copy it again");
  }
}

GltfContainer parse_glb(const SharedBytes& file) {
  const auto word = [&](std::size_t offset) { return load_unaligned<std::uint32_t>(file.data() + offset); };
  const auto need = [&](std::size_t size) {
    if (size <= file.size()) return;
    refuse(fmt::format("the file is cut short: it has {} bytes of at least {}", file.size(), size),
           "export or copy it again");
  };
  need(header_size + chunk_header_size);
  if (word(4) != glb_version) refuse(fmt::format("the file is GLB version {}", word(4)), "export it as glTF 2.0");
  const std::size_t end = word(8);
  need(end);
  if (word(header_size + 4) != json_chunk) refuse_malformed("the first GLB chunk is not JSON");

  GltfContainer container;
  for (std::size_t offset = header_size; offset + chunk_header_size <= end;) {
    const std::size_t length = word(offset);
    need(offset + chunk_header_size + length);
    const SharedBytes chunk = file.slice(offset + chunk_header_size, length);
    if (offset == header_size) container.json = parse_json(chunk.text());
    if (word(offset + 4) == binary_chunk && container.binary.size() == 0) container.binary = chunk;
    offset += chunk_header_size + length;
  }
  return container;
}

}  // namespace

GltfContainer parse_container(const SharedBytes& file) {
  if (file.text().starts_with("glTF")) return parse_glb(file);
  return {parse_json(file.text()), {}};
}

std::vector<std::byte> write_glb(Document document) {
  std::size_t binary_size = 0;
  for (std::size_t i = 0; i < document.views.size(); ++i) {
    Json& view = document.json["bufferViews"][i];
    view["buffer"] = 0;
    view["byteOffset"] = binary_size;
    view["byteLength"] = document.views[i].size();
    binary_size += padded(document.views[i].size());
  }
  if (binary_size > 0) append(document.json, "buffers", {{"byteLength", binary_size}});
  // Names from formats other than glTF may be in any encoding.
  std::string json = document.json.dump(-1, ' ', false, Json::error_handler_t::replace);
  json.resize(padded(json.size()), ' ');

  const std::size_t size =
      header_size + chunk_header_size + json.size() + (binary_size > 0 ? chunk_header_size + binary_size : 0);
  if (size > scene_limits::file_bytes) {
    throw Error(Failure::output, fmt::format("the scene needs {} bytes, more than a GLB can hold; split it", size));
  }
  std::vector<std::byte> glb;
  glb.reserve(size);
  os::prefer_huge_pages(glb.data(), size);
  const auto put = [&](std::span<const std::byte> bytes) {
    glb.insert(glb.end(), bytes.begin(), bytes.end());
    glb.resize(padded(glb.size()));
  };
  const auto put_words = [&](std::initializer_list<std::uint32_t> words) { put(std::as_bytes(std::span(words))); };
  put_words({glb_magic, glb_version, static_cast<std::uint32_t>(size)});
  put_words({static_cast<std::uint32_t>(json.size()), json_chunk});
  put(std::as_bytes(std::span(json)));
  if (binary_size > 0) put_words({static_cast<std::uint32_t>(binary_size), binary_chunk});
  for (const SharedBytes& view : document.views) put(view.span());
  return glb;
}

}  // namespace lightkiln
