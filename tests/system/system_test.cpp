#include <gmock/gmock.h>

#include <fstream>

#include "support/temp_folder.hpp"
#include "system/code_pages.hpp"
#include "system/files.hpp"

namespace lightkiln::test {
namespace {

TEST(CodePages, GiveUtf8OrNothing) {
  EXPECT_EQ(os::from_code_page("T\xFCr", 1252), "Tür");
  EXPECT_EQ(os::from_code_page("T\x9Fr", os::mac_roman_code_page), "Tür");
  EXPECT_EQ(os::from_code_page("\x8F\xB0", 932), "床");
  EXPECT_EQ(os::from_code_page("\x8F\xB0", 1252), std::nullopt);
  EXPECT_EQ(os::from_code_page("Tür", os::utf8_code_page), "Tür");
  EXPECT_EQ(os::from_code_page("T\xFCr", os::utf8_code_page), std::nullopt);
}

TEST(FolderLock, KeepsOthersOutUntilItIsReleased) {
  const TempFolder folder;
  os::FolderLock first;
  os::FolderLock second;
  EXPECT_FALSE(first.take(folder.path()));
  EXPECT_EQ(second.take(folder.path()), std::errc::device_or_resource_busy);
  EXPECT_FALSE(second.is_held());
  first.release();
  EXPECT_FALSE(second.take(folder.path()));
}

TEST(RemoveTree, FollowsNoLinks) {
  const TempFolder folder;
  std::filesystem::create_directories(folder.path() / "tree/inner");
  std::filesystem::create_directory(folder.path() / "kept");
  std::ofstream(folder.path() / "kept/file") << "text";
  std::filesystem::create_directory_symlink(folder.path() / "kept", folder.path() / "tree/inner/link");
  EXPECT_EQ(os::real_path(folder.path() / "tree/inner/link/file"), os::real_path(folder.path() / "kept/file"));
  EXPECT_FALSE(os::remove_tree(folder.path() / "tree"));
  EXPECT_FALSE(os::remove_tree(folder.path() / "tree"));
  EXPECT_THAT(os::names_in(folder.path()), testing::ElementsAre("kept"));
  EXPECT_THAT(os::names_in(folder.path() / "kept"), testing::ElementsAre("file"));
}

}  // namespace
}  // namespace lightkiln::test
