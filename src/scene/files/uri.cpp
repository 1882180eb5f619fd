#include "scene/files/uri.hpp"

#include <array>
#include <charconv>
#include <cstdint>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

constexpr std::uint8_t not_a_digit = 0xFF;

constexpr std::array<std::uint8_t, 256> base64_digits = [] {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::uint8_t, 256> digits{};
  digits.fill(not_a_digit);
  for (std::size_t i = 0; i < alphabet.size(); ++i) digits[alphabet[i]] = static_cast<std::uint8_t>(i);
  return digits;
}();

std::vector<std::uint8_t> base64_decoded(std::string_view text) {
  std::vector<std::uint8_t> bytes;
  bytes.reserve(text.size() / 4 * 3 + 2);
  std::uint32_t pending = 0;
  int pending_bits = 0;
  for (const char c : text) {
    const std::uint8_t digit = base64_digits[static_cast<std::uint8_t>(c)];
    if (digit == not_a_digit) {
      if (c == '=' || c == '\n' || c == '\r' || c == ' ') continue;
      refuse_malformed("a data URI is not valid base64");
    }
    pending = pending << 6U | digit;
    pending_bits += 6;
    if (pending_bits < 8) continue;
    pending_bits -= 8;
    bytes.push_back(static_cast<std::uint8_t>(pending >> pending_bits));
  }
  return bytes;
}

}  // namespace

std::string percent_decoded(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    std::uint8_t code = 0;
    const bool escaped = text[i] == '%' && i + 2 < text.size() &&
                         std::from_chars(&text[i + 1], &text[i + 1] + 2, code, 16).ptr == &text[i + 1] + 2;
    result += escaped ? static_cast<char>(code) : text[i];
    if (escaped) i += 2;
  }
  return result;
}

SharedBytes decode_data_uri(std::string_view uri) {
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos) refuse_malformed("a data URI has no data");
  if (uri.substr(0, comma).ends_with(";base64")) return SharedBytes(base64_decoded(uri.substr(comma + 1)));
  const std::string plain = percent_decoded(uri.substr(comma + 1));
  return SharedBytes(std::vector<char>(plain.begin(), plain.end()));
}

}  // namespace lightkiln
