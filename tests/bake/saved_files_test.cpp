#include "bake/saved_files.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "support/temp_folder.hpp"

namespace lightkiln::test {
namespace {

class SavedFilesTest : public testing::Test {
 protected:
  /// The first poll sees a change, and one well after it must tell.
  int count_saves() {
    int count = files.poll() ? 1 : 0;
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    for (int i = 0; i < 3; ++i) count += files.poll() ? 1 : 0;
    return count;
  }

  TempFolder temp;
  SavedFiles files;
  std::chrono::system_clock::time_point now = std::chrono::system_clock::now();
  std::chrono::hours hour{1};
};

TEST_F(SavedFilesTest, FilesThatAreWrittenTogetherAreOneSave) {
  for (const char* name : {"a", "b"}) files.add(temp.write(name, "old"), now + hour);
  EXPECT_EQ(count_saves(), 0);
  for (const char* name : {"a", "b"}) temp.write(name, "newer");
  EXPECT_EQ(count_saves(), 1);
  std::filesystem::remove(temp.path() / "b");
  EXPECT_EQ(count_saves(), 1);
}

TEST_F(SavedFilesTest, AFileThatChangedBetweenItsReadingAndItsAddingWasSaved) {
  files.add(temp.write("late", "text"), now - hour);
  EXPECT_EQ(count_saves(), 1);
  files.add(temp.path() / "late", now - hour);
  EXPECT_EQ(count_saves(), 0);
}

TEST_F(SavedFilesTest, AddingAFileAgainDoesNotHideASave) {
  files.add(temp.write("scene", "old"), now + hour);
  files.add(temp.write("scene", "newer"), now + hour);
  EXPECT_EQ(count_saves(), 1);
}

TEST_F(SavedFilesTest, AMissingFileIsSavedOnceItComes) {
  files.add(temp.path() / "texture", {});
  EXPECT_EQ(count_saves(), 0);
  temp.write("texture", "");
  EXPECT_EQ(count_saves(), 1);
}

}  // namespace
}  // namespace lightkiln::test
