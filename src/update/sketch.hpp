// What a bake keeps of its scene, to tell later what an edit changed and how much that matters.
#pragma once

#include "core/key.hpp"
#include "inspect/sides.hpp"

namespace lightkiln {

/// The scene's geometry, materials and lights, with thumbnails for its images and no sky.
struct Sketch {
  Scene scene;  ///< Before any instance was cut by its sides.
  SideChoices sides;
  std::vector<Key> images;  ///< Of the whole ones.

  static void members(auto& self, auto& visit) {
    visit(self.scene.images, self.scene.materials, self.scene.meshes, self.scene.instances, self.scene.lights,
          self.sides, self.images);
  }
};

/// All but the keys of the images.
Sketch sketch_scene(const Scene& scene, SideChoices sides);

/// With its instances numbered as the bake had them.
Sketch cut_by_sides(Sketch sketch);

/// An instance that keeps its shape keeps its earlier sides too, and so its texels, unless much more of it can be seen.
void keep_sides(const Sketch& earlier, const Scene& scene, SideChoices& sides);

}  // namespace lightkiln
