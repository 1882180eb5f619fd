#pragma once

#include <map>

#include "fuzz/geometry_target.hpp"
#include "lightkiln/render.hpp"
#include "output/summary.hpp"
#include "output/volume_files.hpp"
#include "scene/lighting/ies.hpp"
#include "scene/load.hpp"
#include "settings/config.hpp"
#include "settings/settings.hpp"
#include "support/gltf_builder.hpp"

// Each of our parsers, and the way from triangles to pages, as a function of bytes, with sound input to start from.
// libFuzzer and the property tests share them.

namespace lightkiln::test {

struct FuzzTarget {
  std::vector<std::string> seeds;
  /// May throw Error, and nothing else.
  std::function<void(std::string_view)> parse;
};

inline FuzzTarget gltf_target(const TempFolder& folder) {
  GltfBuilder gltf;
  const int material = gltf.material(
      {1, 1, 1}, 2,
      {{"emissiveTexture", gltf.texture(1, {{1, 2, 3, 4}})}, {"extras", {{"lightkiln", {{"group", "a"}}}}}});
  Json fields = gltf.attribute("TEXCOORD_0", quad_uvs());
  fields["indices"] = gltf.indices({0, 1, 2, 3, 4, 5});
  fields["targets"] = {{{"POSITION", gltf.accessor(floor_quad())}}};
  const int mesh = gltf.mesh(floor_quad(), material, fields);
  const Json sparse{{"count", 1},
                    {"indices", {{"bufferView", gltf.view(std::vector{1})}, {"componentType", 5125}}},
                    {"values", {{"bufferView", gltf.view(floor_quad())}}}};
  const int places = gltf.accessor(std::vector{vec3(1), vec3(2)}, {{"sparse", sparse}});
  gltf.node({{"mesh", mesh},
             {"weights", {0.5}},
             {"extensions", {{"EXT_mesh_gpu_instancing", {{"attributes", {{"TRANSLATION", places}}}}}}}});
  gltf.node({{"mesh", mesh},
             {"name", "a_LOD0"},
             {"extras", {{"lightkiln", {{"proxy_density", 2}}}}},
             {"extensions", {{"MSFT_lod", {{"ids", {gltf.push("nodes", {{"mesh", mesh}})}}}}}}});
  gltf.json["nodes"][gltf.light("spot", 1)]["extras"]["lightkiln"] = {{"radius", 1}, {"mobility", "stationary"}};
  gltf.wrap({{"matrix", {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}}});
  return {{file_text(gltf.save(folder.path())), file_text(LIGHTKILN_SOURCE_DIR "/scenes/cornell-box.glb")},
          [&folder](std::string_view bytes) {
            Observer quiet;
            write_document(*load_scene(folder.write("fuzzed.gltf", bytes), {}, quiet).document);
          }};
}

inline void read_bake(const std::filesystem::path& out) {
  const StoredBake bake(out);
  summary_as_json(summary_of(bake));
  static_cast<void>(bake.light_files());
  const ResidentVolume volume = read_volume(bake, {});
  for (int i = 0; i < 64; ++i) static_cast<void>(volume.at(dvec3(unflatten(i, ivec3(4))) * 0.9 - 1.0));
}

/// Fuzzes the manifest of a small bake, or the one of its volume's textures that the first byte picks.
inline FuzzTarget bake_target(const TempFolder& folder, bool textures) {
  GltfBuilder gltf;
  gltf.add(floor_quad(0.5F));
  Observer quiet;
  const std::filesystem::path out = folder.path() / "out";
  bake(gltf.save(folder.path()), out,
       {.backend = Backend::cpu,
        .threads = 1,
        .samples = 1,
        .lightmaps = false,
        .probes = {.cell = 1, .bounds = {{-1, -1, -1, 1, 1, 1}}, .tolerance = 0}},
       quiet);
  const std::vector<std::string> names = textures
                                             ? std::vector<std::string>{"volume_bricks.ktx2", "volume_placement.ktx2",
                                                                        "volume_visibility.ktx2", "volume_ambient.ktx2"}
                                             : std::vector<std::string>{manifest_name};
  std::vector<std::string> seeds;
  for (const std::string& name : names) seeds.push_back(static_cast<char>(seeds.size()) + file_text(out / name));
  return {seeds, [=, &folder, altered = std::size_t{0}](std::string_view bytes) mutable {
            if (bytes.empty()) return;
            folder.write("out/" + names[altered], seeds[altered].substr(1));
            altered = static_cast<unsigned char>(bytes[0]) % names.size();
            folder.write("out/" + names[altered], bytes.substr(1));
            read_bake(out);
          }};
}

inline constexpr std::array parser_names{"gltf", "config", "ies", "manifest", "volume"};

inline FuzzTarget fuzz_target(std::string_view name, const TempFolder& folder) {
  if (name == "gltf") return gltf_target(folder);
  if (name == "atlas") return {geometry_seeds(64), [](std::string_view bytes) { unwrap_and_check(bytes); }};
  if (name == "lightmap") return {geometry_seeds(64), [](std::string_view bytes) { bake_and_check(bytes); }};
  if (name == "ies")
    return {{file_text(LIGHTKILN_SOURCE_DIR "/scenes/downlight.ies")},
            [](std::string_view bytes) { parse_ies(bytes); }};
  if (name != "config") return bake_target(folder, name == "volume");
  return {{file_text(LIGHTKILN_SOURCE_DIR "/scenes/gallery.json"), to_text(to_config(with_preset({})))},
          [](std::string_view bytes) {
            const Settings settings = parse_config(bytes, {});
            validate(settings);
            // What was accepted must come back from a manifest.
            if (to_config(from_config(to_config(settings))) != to_config(settings))
              throw std::logic_error("the settings change on a round trip");
          }};
}

}  // namespace lightkiln::test
