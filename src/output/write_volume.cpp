#include <bit>
#include <glm/gtc/type_ptr.hpp>

#include "output/volume_files.hpp"
#include "scene/lighting/light_groups.hpp"
#include "volume/probe_tree.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

/// Adds to `bytes` what the textures take on a GPU.
void write_textures(BakeFolder& folder, const std::string& stem, const NamedTextures& textures, OrderedJson& files,
                    std::size_t& bytes) {
  for (const auto& [name, texture] : textures) {
    files[name] = folder.write(fmt::format("{}_{}.ktx2", stem, name), write_ktx2(texture));
    bytes += name == "bricks" ? 0 : texture.levels[0].size();
  }
}

void write_part(BakeFolder& folder, const std::string& stem, const BakedVolume& volume, const VolumePart& part,
                std::span<const std::string> groups, OrderedJson& entry, std::size_t& bytes) {
  std::size_t uncounted = 0;
  const auto write_layer = [&](const std::string& name, std::size_t layer, OrderedJson& files, std::size_t& count) {
    write_textures(folder, stem + name, light_textures(part.lights[layer], volume.detail_layers), files, count);
  };
  write_textures(folder, stem, layout_textures(part), entry["files"], bytes);
  write_layer("", 0, entry["files"], bytes);
  for (std::size_t group = 0; groups.size() > 1 && group < groups.size(); ++group)
    write_layer(fmt::format("_group{}", group), 1 + group, entry["groups"][groups[group]], uncounted);
  if (!volume.sun) return;
  // A game loads these in place of those with the sun.
  write_layer("_sunless", part.lights.size() - 1, entry["sunless"]["files"], uncounted);
  if (groups.size() > 1) {
    write_layer(fmt::format("_group{}_sunless", volume.sun_group), 1 + groups.size(),
                entry["sunless"]["groups"][groups[volume.sun_group]], uncounted);
  }
}

OrderedJson write_sun(BakeFolder& folder, const Sunlight& sun, std::size_t& bytes) {
  OrderedJson entry{{"direction", to_array(sun.direction)},
                    {"lux", to_array(sun.lux)},
                    {"to_map", std::bit_cast<std::array<float, 12>>(sun.to_map)}};
  write_textures(folder, "volume_sun", {{"map", sun_texture(sun)}}, entry, bytes);
  return entry;
}

OrderedJson describe_levels(const ResidentVolume& volume) {
  std::array<std::uint64_t, volume_levels> map_bytes{};
  std::vector<bool> counted(volume.all.maps.size() + 1, false);
  for (std::size_t i = 0; i < volume.all.placements.size(); ++i) {
    const ProbePlacement& probe = volume.all.placements[i];
    if (probe.state != ProbeState::open || probe.link == 0 || counted[probe.link]) continue;
    counted[probe.link] = true;
    map_bytes[volume.all.bricks[i / brick_probes].level] += sizeof(DepthMap);
  }
  OrderedJson listed;
  for (int level = 0; level < volume_levels; ++level) {
    const std::size_t bricks = std::ranges::count(volume.all.bricks, level, &Brick::level);
    listed.push_back({{"cell", volume.grid.cell * level_size(level)},
                      {"bricks", bricks},
                      {"bytes", map_bytes[level] + bricks * brick_bytes(volume.detail_layers, false)}});
  }
  return listed;
}

OrderedJson write_dense(BakeFolder& folder, const std::string& stem, const DenseTexture& dense) {
  return {{"file", folder.write(stem + ".ktx2", write_ktx2(dense.texture))},
          {"bounds", to_box(dense.grid.bounds)},
          {"resolution", to_array(dense.grid.resolution)},
          {"probes", dense.grid.at_corners ? "corners" : "centres"},
          {"scale", dense.scale}};
}

OrderedJson write_samples(BakeFolder& folder, const BakedVolume& baked, const ResidentVolume& volume,
                          const OrderedJson& bounds) {
  std::string text = fmt::format("{{\"bounds\": {}, \"samples\": [", bounds.dump());
  for (const glm::dvec4& place : baked.sample_places) {
    const Harmonics sh = volume.probed_at(place).sh;
    text += fmt::format("{}\n{{\"position\": [{:.10g}], \"radius\": {:.6g}, \"moments\": [{:.5g}]}}",
                        text.ends_with('[') ? "" : ",", fmt::join(to_array(dvec3(place)), ","), place.w,
                        fmt::join(std::span(&sh[0].x, 27), ","));
  }
  text += "]}\n";
  return {{"file", folder.write("volume_samples.json", std::as_bytes(std::span(text)))},
          {"count", baked.sample_places.size()}};
}

OrderedJson write_probe_tree(BakeFolder& folder, const ResidentVolume& volume) {
  const ProbeTree tree = build_probe_tree(volume);
  return {{"file", folder.write("volume_godot.bin", tree.to_bytes())},
          {"bounds", to_box(volume.grid.bounds())},
          {"nodes", tree.nodes.size()}};
}

}  // namespace

void write_volume(BakeFolder& folder, const BakedVolume& volume, const Scene& scene, const VolumeSettings& settings,
                  OrderedJson& manifest) {
  const VolumeGrid& grid = volume.grid;
  const std::vector<std::string> groups = list_light_groups(scene);
  OrderedJson root{{"origin", to_array(grid.origin)},
                   {"cell", grid.cell},
                   {"extent", to_array(grid.extent)},
                   {"scale", grid.scale},
                   {"detail_layers", volume.detail_layers},
                   {"bounds", settings.bounds.empty() ? std::vector{to_box(grid.bounds())} : settings.bounds}};
  std::size_t bytes = 0;
  write_textures(folder, "volume",
                 {{"indirection", indirection_texture({grid, std::span(volume.parts).first(1), volume.detail_layers})}},
                 root["files"], bytes);
  if (volume.sun) root["sun"] = write_sun(folder, *volume.sun, bytes);
  write_part(folder, "volume", volume, volume.parts[0], groups, root, bytes);
  root["chunks"] = OrderedJson::array();
  for (const VolumePart& part : std::span(volume.parts).subspan(1)) {
    Bounds<dvec3> bounds;
    for (const Brick& brick : part.bricks) bounds.grow(brick.bounds(grid));
    OrderedJson entry{{"name", part.name}, {"bounds", to_box(bounds)}};
    write_part(folder, fmt::format("volume_chunk{}", root["chunks"].size()), volume, part, groups, entry, bytes);
    root["chunks"].push_back(std::move(entry));
  }

  const ResidentVolume whole = volume.resident();
  root["levels"] = describe_levels(whole);
  root["bytes"] = bytes;
  root["probes"] = volume.open_probes;
  root["dropped"] = {{"buried", volume.dropped.buried},
                     {"predicted", volume.dropped.predicted},
                     {"over_budget", volume.dropped.over_budget},
                     {"unvisited", volume.dropped.unvisited}};
  for (const std::string& kind : settings.exports) {
    OrderedJson entry =
        kind == "samples" ? write_samples(folder, volume, whole, root["bounds"])
        : kind == "godot" ? write_probe_tree(folder, whole)
        : kind == "three"
            ? write_dense(folder, "volume_three", for_three_js(whole, grid_over(grid, settings.grid_cell)))
            : write_dense(folder, "volume_bevy", for_bevy(whole, grid_over(grid, settings.grid_cell)));
    root["exports"][kind] = std::move(entry);
  }
  manifest["volume"] = std::move(root);

  manifest["proxy_volumes"] = OrderedJson::array();
  for (const ProxyRequest& request : scene.proxies) {
    const DenseTexture dense =
        for_unity(whole, proxy_grid(scene, request), request.settings.proxy_format.value_or(ProxyFormat::full));
    const double* matrix = glm::value_ptr(dense.grid.to_world);
    OrderedJson entry{{"name", request.name}, {"node", request.node}, {"to_world", std::vector(matrix, matrix + 16)}};
    if (!request.sharers.empty()) entry["sharers"] = request.sharers;
    entry.update(write_dense(folder, fmt::format("proxy_{}", manifest["proxy_volumes"].size()), dense));
    manifest["proxy_volumes"].push_back(std::move(entry));
  }
}

}  // namespace lightkiln
