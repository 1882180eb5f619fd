#include "scene/import/fbx/records.hpp"

#include <algorithm>
#include <charconv>

#include "core/refusal.hpp"
#include "core/shared_bytes.hpp"
#include "settings/values.hpp"

namespace lightkiln {
namespace {

constexpr int max_depth = 64;

[[noreturn]] void refuse_damaged_fbx() { refuse_malformed("it is cut short or damaged"); }

class BinaryReader {
 public:
  explicit BinaryReader(std::string_view file) : file_(file) {
    constexpr std::size_t magic_size = 23;
    take(magic_size);
    wide_ = take<std::uint32_t>() >= 7500;
  }

  /// Up to `end`, or to the record of zeros that closes a list.
  void read_children(FbxRecord& parent, std::size_t end, int depth) {
    if (depth > max_depth) refuse_damaged_fbx();
    while (at_ < end) {
      const std::uint64_t record_end = take_size();
      if (record_end == 0) return;
      const std::uint64_t value_count = take_size();
      take_size();
      FbxRecord& record = parent.children.emplace_back();
      record.name = take(take<std::uint8_t>());
      for (std::uint64_t i = 0; i < value_count; ++i) record.values.push_back(take_value());
      if (record_end < at_ || record_end > end) refuse_damaged_fbx();
      read_children(record, record_end, depth + 1);
      at_ = record_end;
    }
  }

 private:
  std::string_view take(std::size_t size) {
    if (size > file_.size() - at_) refuse_damaged_fbx();
    at_ += size;
    return file_.substr(at_ - size, size);
  }

  template <class Value>
  Value take() {
    return load_unaligned<Value>(reinterpret_cast<const std::byte*>(take(sizeof(Value)).data()));
  }

  std::uint64_t take_size() { return wide_ ? take<std::uint64_t>() : take<std::uint32_t>(); }

  FbxValue take_value() {
    const auto whole = [](std::int64_t value) { return FbxValue{{}, static_cast<double>(value), value}; };
    switch (take<char>()) {
      case 'C':
        return whole(take<std::uint8_t>());
      case 'Y':
        return whole(take<std::int16_t>());
      case 'I':
        return whole(take<std::int32_t>());
      case 'L':
        return whole(take<std::int64_t>());
      case 'F':
        return {.number = take<float>()};
      case 'D':
        return {.number = take<double>()};
      case 'S':
      case 'R':
        return {take(take<std::uint32_t>())};
      default:  // An array: its length and encoding, and then its bytes.
        take<std::uint64_t>();
        take(take<std::uint32_t>());
        return {};
    }
  }

  std::string_view file_;
  std::size_t at_ = 0;
  bool wide_ = false;
};

/// Takes what comes before the first of `ends`.
std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, ends.size() == 1 ? text.find(ends[0]) : text.find_first_of(ends));
  text.remove_prefix(taken.size());
  return taken;
}

void skip(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

bool take_if(std::string_view& text, char c) {
  if (!text.starts_with(c)) return false;
  text.remove_prefix(1);
  return true;
}

/// Up to the brace that closes `parent`. A word before a colon starts a record, and any other is a value of the last.
void read_text_children(std::string_view& text, FbxRecord& parent, int depth) {
  if (depth > max_depth) refuse_damaged_fbx();
  const auto last = [&]() -> FbxRecord& {
    if (parent.children.empty()) refuse_damaged_fbx();
    return parent.children.back();
  };
  for (skip(text, " \t\r\n,"); !text.empty() && !take_if(text, '}'); skip(text, " \t\r\n,")) {
    if (take_if(text, ';')) {
      take_until(text, "\r\n");
    } else if (take_if(text, '*')) {
      take_until(text, "}");
      take_if(text, '}');
    } else if (take_if(text, '{')) {
      read_text_children(text, last(), depth + 1);
    } else if (take_if(text, '"')) {
      last().values.push_back({take_until(text, "\"")});
      take_if(text, '"');
    } else {
      FbxValue word{take_until(text, " \t\r\n,:;{}\"")};
      skip(text, " \t");
      if (take_if(text, ':')) {
        parent.children.push_back({word.text});
        continue;
      }
      word.number = to_number(word.text).value_or(0);
      std::from_chars(word.text.data(), word.text.data() + word.text.size(), word.id);
      last().values.push_back(word);
    }
  }
}

}  // namespace

const FbxRecord& FbxRecord::child(std::string_view wanted) const {
  static const FbxRecord none;
  const auto found = std::ranges::find(children, wanted, &FbxRecord::name);
  return found == children.end() ? none : *found;
}

bool is_binary_fbx(std::string_view file) { return file.starts_with("Kaydara FBX Binary"); }

FbxRecord read_fbx_records(std::string_view file) {
  FbxRecord root;
  if (is_binary_fbx(file)) {
    BinaryReader(file).read_children(root, file.size(), 0);
  } else {
    read_text_children(file, root, 0);
  }
  return root;
}

}  // namespace lightkiln
