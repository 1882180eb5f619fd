// Writes and reads the files of the light volume.
#pragma once

#include "output/bake_folder.hpp"
#include "scene/scene.hpp"
#include "volume/baked_volume.hpp"
#include "volume/dense_grids.hpp"
#include "volume/sparse_samples.hpp"

namespace lightkiln {

/// Writes the volume, its exports and the proxy volumes, and enters them in the manifest.
void write_volume(BakeFolder& folder, const BakedVolume& volume, const Scene& scene, const VolumeSettings& settings,
                  OrderedJson& manifest);

/// These throw Failure::input if the bake lacks what they read, or it is damaged.
ResidentVolume read_volume(const StoredBake& bake, const VolumeSelection& selection);
SparseSamples read_sparse_samples(const StoredBake& bake);

}  // namespace lightkiln
