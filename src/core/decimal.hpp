// Numbers as messages show them.
#pragma once

#include <cstdint>
#include <string>

namespace lightkiln {

/// A number for people to read and to type back: "1953", "12.5", "0.00025". The fraction is rounded to leave `digits`
/// significant ones, and the whole part is always whole. Only where the zeros are too many to count is it as "1.5e12".
std::string decimal(double value, int digits = 3);

/// With all the digits that a person would have typed.
inline std::string as_typed(double value) { return decimal(value, 6); }

/// A count for people to read: "1,250,000".
std::string with_separators(std::uint64_t count);

}  // namespace lightkiln
