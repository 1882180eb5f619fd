#include <fmt/core.h>
#include <meshoptimizer.h>

#include "scene/gltf/unpack.hpp"

namespace lightkiln {
namespace {

/// meshoptimizer asserts these.
bool is_valid_layout(const std::string& mode, const std::string& filter, std::size_t count, std::size_t stride) {
  if (mode == "TRIANGLES" || mode == "INDICES") {
    return filter == "NONE" && (stride == 2 || stride == 4) && (mode == "INDICES" || count % 3 == 0);
  }
  if (mode != "ATTRIBUTES" || stride == 0 || stride > 256 || stride % 4 != 0) return false;
  if (filter == "OCTAHEDRAL") return stride <= 8;
  if (filter == "QUATERNION") return stride == 8;
  return filter == "EXPONENTIAL" || filter == "NONE";
}

}  // namespace

SharedBytes decode_meshopt(const Json& description, const SharedBytes& compressed, UnpackBudget& budget) {
  const std::size_t count = whole(description, "count");
  const std::size_t stride = whole(description, "byteStride");
  const std::string mode = text(description, "mode");
  const std::string filter = text(description, "filter", "NONE");
  if (!is_valid_layout(mode, filter, count, stride)) {
    refuse_malformed(fmt::format("meshopt data cannot have mode {}, filter {}, count {} and byteStride {}", mode,
                                 filter, count, stride));
  }
  budget.spend(count * stride);

  using Decoder = int (*)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t);
  Decoder decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  std::vector<std::byte> bytes(count * stride);
  if (decode(bytes.data(), count, stride, compressed.unsigned_data(), compressed.size()) != 0) {
    refuse_malformed("its meshopt data is damaged");
  }
  if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(bytes.data(), count, stride);
  if (filter == "QUATERNION") meshopt_decodeFilterQuat(bytes.data(), count, stride);
  if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(bytes.data(), count, stride);
  return SharedBytes(std::move(bytes));
}

}  // namespace lightkiln
