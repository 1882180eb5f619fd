// Hashes that name content.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>

#include "core/archive.hpp"

namespace lightkiln {

/// A 128-bit hash that names some content.
struct Key {
  std::array<std::uint64_t, 2> words{};

  [[nodiscard]] std::string hex() const;
  bool operator==(const Key&) const = default;
};

class Hasher : public Walker<Hasher> {
 public:
  Hasher();

  void take(std::span<const std::byte> data);
  [[nodiscard]] Key key() const;

 private:
  std::unique_ptr<void, void (*)(void*)> state_;
};

template <class... Values>
Key key_of(const Values&... values) {
  Hasher hasher;
  hasher(values...);
  return hasher.key();
}

/// XXH3's 128-bit hash of the bytes alone, as `xxh128sum` prints it.
Key checksum(std::span<const std::byte> bytes);

}  // namespace lightkiln
