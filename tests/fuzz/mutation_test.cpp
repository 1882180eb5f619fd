#include <gtest/gtest.h>

#include <random>

#include "fuzz/targets.hpp"

namespace lightkiln::test {
namespace {

class Parser : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(, Parser, testing::ValuesIn(parser_names), [](const auto& test) { return test.param; });

std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::array words{"-1",   "0",  "4294967295", "1e39", "1e-320", "0.5",
                             "null", "[]", "{}",         "\"\"", "true",   "99999"};
  const std::size_t at = random() % bytes.size();
  const std::size_t digit = bytes.find_first_of("0123456789", at);
  const unsigned kind = random() % 8;
  if (kind == 0) return bytes.substr(0, at);
  if (kind > 3 && digit != std::string::npos)
    return bytes.replace(digit, bytes.find_first_not_of("0123456789.", digit) - digit, words[random() % words.size()]);
  // Headers lie at the start.
  bytes[kind == 1 ? at % 128 % bytes.size() : at] = static_cast<char>(random());
  return bytes;
}

TEST_P(Parser, TakesSoundInputAndAtWorstRefusesDamagedInput) {
  const TempFolder folder;
  const FuzzTarget target = fuzz_target(GetParam(), folder);
  for (const std::string& seed : target.seeds) ASSERT_NO_THROW(target.parse(seed));
  std::mt19937 random(1);
  int refused = 0;
  for (std::size_t round = 0; round < 600; ++round) {
    try {
      target.parse(mutated(target.seeds[round % target.seeds.size()], random));
    } catch (const Error& error) {
      ASSERT_TRUE(error.failure() == Failure::input || error.failure() == Failure::usage) << error.what();
      ++refused;
    }
  }
  EXPECT_GT(refused, 60);
}

}  // namespace
}  // namespace lightkiln::test
