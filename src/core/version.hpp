// Names this release and this build.
#pragma once

namespace lightkiln {

extern const char* const version;
/// A hash of the source that this was built from.
extern const char* const source_id;

}  // namespace lightkiln
