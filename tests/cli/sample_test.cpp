#include "cli/command_line.hpp"

namespace lightkiln::test {
namespace {

TEST_F(CommandLine, SampleTellsASpreadsheetsErrorFromAComment) {
  ASSERT_EQ(run("bake input.gltf -o out --sky 1,1,1 --no-lightmaps --quality draft"), 0);
  for (const std::string row : {"#N/A,1,0,0,1,0", "\"#DIV/0!\";;;", "#WERT!;#WERT!;0;0;1;0", "x,y,z,nx,ny,nz"}) {
    folder.write("rows", row + "\n0,1,0,0,1,0\n");
    EXPECT_EQ(run("sample out <rows"), 3) << row;
    EXPECT_THAT(text("stderr"), AllOf(HasSubstr("line 1"), HasSubstr("is not a number"))) << row;
    EXPECT_EQ(text("stdout"), "") << row;
  }
  folder.write("rows", "#x,y,z,nx,ny,nz\n#0 1 0 0 1 0\n# 1 2 3 4 5\n0 1 0 0 1 0 #N/A\n");
  ASSERT_EQ(run("sample out <rows"), 0);
  EXPECT_EQ(std::ranges::count(text("stdout"), '\n'), 1);
}

}  // namespace
}  // namespace lightkiln::test
