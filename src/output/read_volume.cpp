#include <glm/gtc/type_ptr.hpp>

#include "core/spelling.hpp"
#include "output/volume_files.hpp"
#include "volume/textures.hpp"

namespace lightkiln {
namespace {

const OrderedJson& volume_of_bake(const StoredBake& bake) {
  bake.require_whole();
  if (!bake.manifest.contains("volume"))
    throw Error(Failure::input,
                fmt::format("{}: the bake has no volume; bake again without --no-volume", bake.folder.string()));
  return bake.manifest.at("volume");
}

void require_name(const StoredBake& bake, std::string_view kind, const std::string& name,
                  const std::vector<std::string>& known) {
  if (std::ranges::find(known, name) != known.end()) return;
  const std::vector<std::string_view> names(known.begin(), known.end());
  throw Error(Failure::usage,
              fmt::format("{}: the volume has no {} \"{}\"; {}", bake.folder.string(), kind, name,
                          known.empty() ? "it has none at all"
                                        : fmt::format("the nearest is \"{}\"", nearest_spelling(name, names))));
}

VolumeGrid read_grid(const StoredBake& bake, const OrderedJson& root) {
  const VolumeGrid grid{to_vec3(root.at("origin").get<Position>()), root.at("cell"),
                        to_vec3(root.at("extent").get<Direction>()), root.at("scale")};
  const bool sized = all(greaterThan(grid.extent, vec3(0))) &&
                     all(lessThanEqual(grid.extent, vec3(max_indirection_side * brick_cells)));
  if (!sized || !(grid.cell > 0) || !(grid.scale > 0 && grid.scale < 1e30F) ||
      static_cast<double>(volume_of(grid.bricks())) > max_indirection_entries)
    bake.refuse_damaged("its volume has no sound size");
  return grid;
}

GpuTexture read_volume_texture(const StoredBake& bake, const OrderedJson& name) {
  return bake.read(name, [](const SharedBytes& bytes) { return read_ktx2(bytes.span()); });
}

/// The files of a part's light without the sun; null if the selection has no sun.
const OrderedJson* sunless_files(const OrderedJson& entry, const VolumeSelection& selection) {
  if (!entry.contains("sunless")) return nullptr;
  if (!selection.group) return &entry.at("sunless").at("files");
  const OrderedJson& groups = entry.at("sunless").at("groups");
  return groups.contains(*selection.group) ? &groups.at(*selection.group) : nullptr;
}

Sunlight read_sun(const StoredBake& bake, const OrderedJson& entry) {
  Sunlight sun{to_vec3(entry.at("direction").get<Direction>()), to_vec3(entry.at("lux").get<Color>()),
               glm::make_mat4x3(entry.at("to_map").get<std::array<float, 12>>().data())};
  const GpuTexture map = read_volume_texture(bake, entry.at("map"));
  if (map.storage != Storage::r32ui || map.size.z != 0)
    bake.refuse_damaged("its sun's map is not the texture that was written");
  sun.map = {map.size.x, map.size.y};
  sun.map.pixels = texels_of<std::uint32_t>(map);
  return sun;
}

VolumePart read_entry(const StoredBake& bake, const OrderedJson& entry, const VolumeSelection& selection,
                      const VolumeGrid& grid, int layers, const VolumePart* resident) {
  NamedTextures textures;
  for (const std::string name : {"bricks", "placement", "visibility", "ambient", "detail"}) {
    const bool of_group = selection.group && (name == "ambient" || name == "detail");
    textures[name] =
        read_volume_texture(bake, (of_group ? entry.at("groups").at(*selection.group) : entry.at("files")).at(name));
  }
  if (const OrderedJson* sunless = sunless_files(entry, selection)) {
    for (const std::string name : {"ambient", "detail"})
      textures["sunless_" + name] = read_volume_texture(bake, sunless->at(name));
  }
  try {
    return read_part(textures, grid, layers, resident);
  } catch (const Error& error) {
    throw Error(error.failure(),
                fmt::format("{}: {}", bake.path_of(entry.at("files").at("bricks")).string(), error.what()));
  }
}

}  // namespace

ResidentVolume read_volume(const StoredBake& bake, const VolumeSelection& selection) {
  return bake.reading([&] {
    const OrderedJson& root = volume_of_bake(bake);
    const VolumeGrid grid = read_grid(bake, root);
    const int layers = root.at("detail_layers") == max_detail_layers ? max_detail_layers : max_detail_layers - 1;
    std::vector<std::string> chunks;
    for (const OrderedJson& chunk : root.at("chunks")) chunks.push_back(chunk.at("name"));
    for (const std::string& name : selection.chunks.value_or(std::vector<std::string>{}))
      require_name(bake, "chunk", name, chunks);
    if (selection.group) require_name(bake, "light group", *selection.group, bake.manifest.at("groups"));

    std::vector<VolumePart> parts;
    parts.push_back(read_entry(bake, root, selection, grid, layers, nullptr));
    for (const OrderedJson& chunk : root.at("chunks")) {
      if (!selection.chunks || std::ranges::count(*selection.chunks, chunk.at("name").get<std::string>()) > 0)
        parts.push_back(read_entry(bake, chunk, selection, grid, layers, parts.data()));
    }
    if (std::ranges::any_of(parts,
                            [&](const VolumePart& part) { return part.lights.size() != parts[0].lights.size(); }))
      bake.refuse_damaged("only some parts of its volume keep the sun apart");
    ResidentVolume volume(grid, parts, layers);
    volume.sunless_layer = parts[0].lights.size() - 1;
    if (volume.sunless_layer > 0) volume.sun = read_sun(bake, root.at("sun"));
    return volume;
  });
}

SparseSamples read_sparse_samples(const StoredBake& bake) {
  return bake.reading([&] {
    const OrderedJson& volume = volume_of_bake(bake);
    if (!volume.contains("exports") || !volume.at("exports").contains("samples"))
      throw Error(Failure::input,
                  fmt::format("{}: the bake has no sparse samples; bake again with --volume-export samples",
                              bake.folder.string()));
    const OrderedJson root = bake.read(volume.at("exports").at("samples").at("file"),
                                       [](const SharedBytes& bytes) { return OrderedJson::parse(bytes.text()); });
    SparseSamples samples;
    for (const OrderedJson& box : root.at("bounds")) samples.bounds.push_back(to_bounds(box));
    for (const OrderedJson& sample : root.at("samples")) {
      samples.places.emplace_back(to_vec3(sample.at("position").get<Position>()), sample.at("radius").get<double>());
      Harmonics& sh = samples.light.emplace_back();
      for (int k = 0; k < 27; ++k) sh[k / 3][k % 3] = sample.at("moments").at(k);
    }
    return samples;
  });
}

Volume Volume::load(const std::filesystem::path& folder, const VolumeSelection& selection) {
  return Volume(std::make_shared<const ResidentVolume>(read_volume(StoredBake(folder), selection)));
}

}  // namespace lightkiln
