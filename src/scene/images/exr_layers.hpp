// Chooses the part and the channels of an OpenEXR file that hold its colours.
#pragma once

#include <ImfForward.h>

#include <string>
#include <vector>

#include "lightkiln/observer.hpp"

namespace lightkiln {

/// Channels of one part of an OpenEXR file that make a colour image together.
struct ExrLayer {
  int part = 0;
  std::string name;                   ///< The channels' prefix, or else the part's name; may be empty.
  std::string prefix;                 ///< Without its dot.
  std::vector<std::string> channels;  ///< Red, green and blue; or luminance alone.
  bool has_chroma = false;            ///< Beside the luminance.
};

/// The layer with the whole picture: the unnamed one, else one named as renderers name theirs, else the only one.
/// Warns if several are as good, and refuses if none is.
ExrLayer choose_exr_layer(const Imf::MultiPartInputFile& file, Observer& observer);

}  // namespace lightkiln
