#include "scene/lighting/ies.hpp"

#include <gmock/gmock.h>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

float candela(const std::string& text, int down, int round) {
  const Photometry file = parse_ies(text);
  return file.peak_candela * file.profile.at(round * file.profile.width / 360, 4 * down);
}

std::string with_planes(const std::string& count, const std::string& angles_and_values, const char* type = "1") {
  return "TILT=NONE\n1 1000 1 2 " + count + " " + type + " 2 0 0 0\n1 1 10\n" + angles_and_values;
}

TEST(Ies, SymmetriesFillInThePlanesThatAFileLeavesOut) {
  const std::string quadrant = with_planes("2", "0 90\n0 90\n10 10 30 30");
  EXPECT_FLOAT_EQ(candela(quadrant, 40, 180), 10);
  EXPECT_FLOAT_EQ(candela(quadrant, 40, 315), 20);
  EXPECT_EQ(candela(quadrant, 91, 0), 0);
  EXPECT_FLOAT_EQ(candela(with_planes("3", "0 90\n90 180 270\n1 1 2 2 5 5"), 10, 0), 2);
  EXPECT_FLOAT_EQ(candela(with_planes("4", "0 90\n0 90 180 270\n1 1 2 2 3 3 5 5"), 10, 315), 3);
  EXPECT_FLOAT_EQ(candela(with_planes("1", "90 180\n0\n4 8"), 135, 77), 6);
}

TEST(Ies, FloodlightsOfTypesAAndBAimAlongTheLight) {
  for (const char* type : {"2", "3"}) {
    const std::string flood = with_planes("2", "-40 40\n0 60\n100 20 10 2", type);
    EXPECT_NEAR(candela(flood, 0, 0), 60, 1e-3);
    EXPECT_NEAR(candela(flood, 20, 90), 40, 1e-3);
    EXPECT_NEAR(candela(flood, 30, 180), 33, 1e-3);
  }
}

TEST(Ies, IsReadAsMakersWriteIt) {
  const std::string messy =
      "\xEF\xBB\xBFIESNA:LM-63-2002\r\n[LUMINAIRE] 30\xB0 spot, TILT=5\r\n\r\n tilt = "
      "include\r\n1\r\n2\r\n0,90\r\n1,1\r\n"
      "1,-1,+2.5E0,2\t1 1\r1 -.2 -.2 0\r\n0.8 1.0 35\r\n0.\r\n90\r\n0\r\n100,-0.01\r\nEND\r\n\x1A";
  EXPECT_FLOAT_EQ(candela(messy, 45, 0), 100);
  EXPECT_FALSE(parse_ies(messy).tilt_ignored);
}

TEST(Ies, TheBallastLampFactorCountsOnlyBefore1995) {
  const auto peak = [](const std::string& first_line, const std::string& factors) {
    return parse_ies(first_line + "\nTILT=NONE\n1 1000 2 2 1 1 2 0 0 0\n" + factors + " 10\n0 90\n0\n50 50")
        .peak_candela;
  };
  for (const char* old : {"A label from 1986", "IESNA91", "IESNA:LM-63-1991", "IESNA91\n[TEST] as in LM-63-2002"}) {
    EXPECT_FLOAT_EQ(peak(old, "0.5 0.8"), 40) << old;
    EXPECT_FLOAT_EQ(peak(old, "0 0"), 100) << old;
  }
  for (const char* later : {"IESNA:LM-63-1995", "iesna: lm-63-2002", "IES:LM-63-2019"}) {
    EXPECT_FLOAT_EQ(peak(later, "0.5 1.11"), 50) << later;
  }
}

TEST(Ies, AFaultIsNamedByItsLine) {
  const auto expect = [](const std::string& text, const char* message) {
    EXPECT_THAT([&] { parse_ies(text); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  expect("IESNA91\n1 2 3", "line 2: the file ends with no line that starts with TILT=");
  expect(with_planes("1", "0 90\n0\n10 1O"), "line 6: \"1O\" stands where a candela value");
  expect(with_planes("1", "90 0\n0\n1 1"), "line 4: a vertical angle is 0");
  expect(with_planes("1", "0 90\n0\n10"), "line 6: the file ends where a candela value");
  expect(with_planes("1", "0 90\n0\n10,5 3,5"), "more numbers");
  expect(with_planes("1e9", ""), "line 2: the number of horizontal angles");
}

}  // namespace
}  // namespace lightkiln
