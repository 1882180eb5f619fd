// Uses each part of the public API once: game SCENE FOLDER
#include <cmath>
#include <iostream>

#include "lightkiln/bake.hpp"
#include "lightkiln/render.hpp"
#include "lightkiln/volume.hpp"

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const std::filesystem::path folder = argv[2];
  lightkiln::Observer quiet;
  lightkiln::Settings settings;
  settings.samples = 600;
  settings.texels_per_meter = 2;
  settings.sky = std::array{1.F, 1.F, 1.F};
  settings.probes.bounds = {{-1, 500, -1, 1, 502, 1}};
  settings.probes.cell = 1;
  lightkiln::bake(argv[1], folder, settings, quiet);

  lightkiln::EncodeSettings formats;
  formats.formats = {"bc6h"};
  lightkiln::encode(folder, formats, quiet);
  lightkiln::RenderSettings view;
  view.width = view.height = 16;
  lightkiln::render(folder, folder / "view.exr", view, quiet);

  const float light = lightkiln::Volume::load(folder).at({0, 501, 0}).diffuse({0, 1, 0})[0];
  bool sound = std::abs(light - 1) < 0.05F && lightkiln::read_summary(folder).encodings.size() == 1 &&
               !lightkiln::list_devices().empty() &&
               lightkiln::compare(folder / "view.exr", folder / "view.exr").rmse == 0;
  try {
    lightkiln::read_config(folder / "missing.json");
    sound = false;
  } catch (const lightkiln::Error& error) {
    sound = sound && error.failure() == lightkiln::Failure::usage;
  }
  std::cout << "the sky gives " << light << "\n";
  return sound ? 0 : 1;
}
