// Bytes that many readers share without copying.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace lightkiln {

/// Read-only bytes that keep their storage alive, so that copies and slices cost nothing.
class SharedBytes {
 public:
  SharedBytes() = default;
  SharedBytes(std::shared_ptr<const void> owner, std::span<const std::byte> bytes)
      : owner_(std::move(owner)), bytes_(bytes) {}

  template <class Value>
  explicit SharedBytes(std::vector<Value> values) {
    auto owner = std::make_shared<const std::vector<Value>>(std::move(values));
    bytes_ = std::as_bytes(std::span(*owner));
    owner_ = std::move(owner);
  }

  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  [[nodiscard]] const std::byte* data() const { return bytes_.data(); }
  [[nodiscard]] std::span<const std::byte> span() const { return bytes_; }
  /// For C libraries.
  [[nodiscard]] const unsigned char* unsigned_data() const { return reinterpret_cast<const unsigned char*>(data()); }
  [[nodiscard]] std::string_view text() const { return {reinterpret_cast<const char*>(data()), size()}; }

  [[nodiscard]] bool holds(std::size_t offset, std::size_t length) const {
    return offset <= size() && length <= size() - offset;
  }
  /// Requires holds(offset, length).
  [[nodiscard]] SharedBytes slice(std::size_t offset, std::size_t length) const {
    return {owner_, bytes_.subspan(offset, length)};
  }

 private:
  std::shared_ptr<const void> owner_;
  std::span<const std::byte> bytes_;
};

/// The value stored at an address of any alignment.
template <class Value>
Value load_unaligned(const std::byte* address) {
  Value value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

}  // namespace lightkiln
