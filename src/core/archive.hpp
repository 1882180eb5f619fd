// Plain data as bytes, for hashing and for caches that this same build reads back.
#pragma once

#include <cstddef>
#include <cstring>
#include <map>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "core/image.hpp"

// A struct that holds containers takes part through a function `void members(auto& self, auto& visit)`, static in it,
// that passes them all to `visit`. Any other is copied whole, and so must have no padding if it is hashed.

namespace lightkiln {

using Bytes = std::vector<std::byte>;

/// Walks values down to their bytes, which go to Sink::take().
template <class Sink>
class Walker {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (walk(values), ...);
  }

 private:
  friend Sink;
  Walker() = default;

  template <class Value>
  void walk(const Value& value) {
    if constexpr (requires { Value::members(value, *this); }) {
      Value::members(value, *this);
    } else if constexpr (requires { value.pixels; }) {
      (*this)(value.width, value.height, value.pixels);
    } else if constexpr (requires { value.has_value(); }) {
      walk(value.has_value());
      if (value) walk(*value);
    } else if constexpr (
        requires {
          value.empty();
          value.data();
          value.rbegin();
        } &&
        !requires { std::tuple_size<Value>::value; }) {
      walk(value.size());
      if constexpr (is_flat<std::remove_cvref_t<decltype(*value.data())>>) {
        static_cast<Sink*>(this)->take(std::as_bytes(std::span(value)));
      } else {
        for (const auto& element : value) walk(element);
      }
    } else {
      static_assert(std::is_trivially_copyable_v<Value> && !std::is_pointer_v<Value>);
      static_cast<Sink*>(this)->take(std::as_bytes(std::span(&value, 1)));
    }
  }

 public:
  template <class Value>
  static constexpr bool is_flat = std::is_trivially_copyable_v<Value> && !requires(Value value, Walker walker) {
    Value::members(value, walker);
  };
};

class Writer : public Walker<Writer> {
 public:
  void take(std::span<const std::byte> data) { bytes.insert(bytes.end(), data.begin(), data.end()); }

  Bytes bytes;
};

/// Counts the bytes that a Writer would hold.
class Sizer : public Walker<Sizer> {
 public:
  void take(std::span<const std::byte> data) { size += data.size(); }

  std::size_t size = 0;
};

/// Reads what a Writer wrote. Throws std::out_of_range past the end.
class Reader {
 public:
  explicit Reader(std::span<const std::byte> bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }

 private:
  template <class Value>
  void read(Value& value) {
    if constexpr (requires { Value::members(value, *this); }) {
      Value::members(value, *this);
    } else if constexpr (requires { value.pixels; }) {
      (*this)(value.width, value.height, value.pixels);
    } else if constexpr (requires { value.has_value(); }) {
      bool present = false;
      read(present);
      if (present) read(value.emplace());
    } else if constexpr (requires { value.resize(0); }) {
      std::size_t size = 0;
      read(size);
      if (size > rest_.size()) throw std::out_of_range("an archive is cut short");
      value.resize(size);
      if constexpr (Writer::is_flat<typename Value::value_type>) {
        fill(std::as_writable_bytes(std::span(value)));
      } else {
        for (auto& element : value) read(element);
      }
    } else {
      fill(std::as_writable_bytes(std::span(&value, 1)));
    }
  }

  void fill(std::span<std::byte> target) {
    if (target.size() > rest_.size()) throw std::out_of_range("an archive is cut short");
    if (!target.empty()) std::memcpy(target.data(), rest_.data(), target.size());
    rest_ = rest_.subspan(target.size());
  }

  std::span<const std::byte> rest_;
};

}  // namespace lightkiln
