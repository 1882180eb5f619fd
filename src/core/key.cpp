#include "core/key.hpp"

#include <fmt/core.h>
#include <xxhash.h>

namespace lightkiln {
namespace {

Key to_key(const XXH128_hash_t& hash) { return {{hash.high64, hash.low64}}; }

}  // namespace

std::string Key::hex() const { return fmt::format("{:016x}{:016x}", words[0], words[1]); }

Hasher::Hasher() : state_(XXH3_createState(), [](void* state) { XXH3_freeState(static_cast<XXH3_state_t*>(state)); }) {
  if (!state_) throw std::bad_alloc();
  XXH3_128bits_reset(static_cast<XXH3_state_t*>(state_.get()));
}

void Hasher::take(std::span<const std::byte> data) {
  XXH3_128bits_update(static_cast<XXH3_state_t*>(state_.get()), data.data(), data.size());
}

Key Hasher::key() const { return to_key(XXH3_128bits_digest(static_cast<XXH3_state_t*>(state_.get()))); }

Key checksum(std::span<const std::byte> bytes) { return to_key(XXH3_128bits(bytes.data(), bytes.size())); }

}  // namespace lightkiln
