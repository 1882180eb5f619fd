// Where results are kept for a later run.
#pragma once

#include <optional>

#include "core/key.hpp"
#include "core/shared_bytes.hpp"
#include "system/process.hpp"

namespace lightkiln {

/// Keeps results by the key of all that went into them. The base class keeps nothing.
class Store {
 public:
  virtual ~Store() = default;

  /// Empty if it is absent or damaged.
  virtual std::optional<SharedBytes> load_bytes(const Key& /*key*/) { return std::nullopt; }
  virtual void save_bytes(const Key& /*key*/, std::span<const std::byte> /*bytes*/) {}
  /// Says that the entry is still wanted, though what was made from it has been found.
  virtual void keep(const Key& /*key*/) {}

  template <class Value>
  std::optional<Value> load(const Key& key) {
    const std::optional<SharedBytes> bytes = load_bytes(key);
    if (!bytes) return std::nullopt;
    std::optional<Value> value(std::in_place);
    Reader(bytes->span())(*value);
    return value;
  }

  template <class Value>
  void save(const Key& key, const Value& value) {
    Sizer sizer;
    sizer(value);
    Writer writer;
    writer.bytes.reserve(sizer.size);
    os::prefer_huge_pages(writer.bytes.data(), sizer.size);
    writer(value);
    save_bytes(key, writer.bytes);
  }

  /// What is kept under `key`, or else what `make` gives, which is then kept.
  template <class Make>
  auto remember(const Key& key, const Make& make) {
    using Value = decltype(make());
    if (std::optional<Value> kept = load<Value>(key)) return std::move(*kept);
    Value made = make();
    save(key, made);
    return made;
  }
};

}  // namespace lightkiln
