#include <fstream>
#include <sstream>

#include "cli/command_line.hpp"
#include "settings/options.hpp"

namespace lightkiln::test {
namespace {

using testing::Not;

class Help : public CommandLine {
 protected:
  /// What a script prints, in a shell that has the completion script in the file `completion`.
  std::string in_shell(const std::string& shell, const std::string& script) {
    EXPECT_EQ(run("completion " + shell), 0);
    std::filesystem::rename(folder.path() / "stdout", folder.path() / "completion");
    std::ofstream(folder.path() / "script") << script;
    EXPECT_EQ(run_other(shell + " script"), 0) << text("stderr");
    return text("stdout");
  }

  int run_other(const std::string& command) {
    return std::system(("cd '" + folder.path().string() + "' && HOME=$PWD " + command + " >stdout 2>stderr").c_str());
  }
};

TEST_F(Help, ListsEveryOptionInAGroupWithTheMainOnesFirst) {
  ASSERT_EQ(run("bake --help"), 0);
  const std::string help = text("stdout");
  for (const Field<Settings>& option : bake_options())
    EXPECT_THAT(help, testing::ContainsRegex("\n  --" + std::string(option.name) + "[ ,\n]"));
  const std::size_t start = help.find("Main options");
  EXPECT_THAT(help.substr(start, help.find("\n\n", start) - start),
              AllOf(HasSubstr("-o, --output"), HasSubstr("--quality"), HasSubstr("--sky"), Not(HasSubstr("--seed"))));
  std::istringstream lines(help);
  int in_group = 0;
  for (std::string line; std::getline(lines, line);) {
    in_group = line.empty() ? 0 : in_group + (line.starts_with("  -") ? 1 : 0);
    EXPECT_LE(in_group, 15) << line;
    EXPECT_LE(line.size(), 120) << line;
  }
}

TEST_F(Help, TheManualHasEveryOptionAndGroffFindsNoFault) {
  ASSERT_EQ(run("manual"), 0);
  std::filesystem::rename(folder.path() / "stdout", folder.path() / "lightkiln.1");
  ASSERT_EQ(run_other("groff -man -ww -Tascii -P-cbou lightkiln.1"), 0);
  EXPECT_EQ(text("stderr"), "");
  const std::string page = text("stdout");
  for (const Field<Settings>& option : bake_options()) EXPECT_THAT(page, HasSubstr("--" + std::string(option.name)));
  EXPECT_THAT(page, AllOf(HasSubstr("lightkiln merge PART... -o DIR"), HasSubstr("--fog-steps")));
}

TEST_F(Help, BashCompletes) {
  EXPECT_EQ(in_shell("bash", R"(source completion
mkdir 'my folder'
touch 'my file'
try() {
  COMP_WORDS=(lightkiln "$@") COMP_CWORD=$#
  _lightkiln lightkiln "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  printf '%s\n' "${COMPREPLY[@]}" | sort | paste -sd'|'
}
try ba
try bake --no-den
try bake --quality f
try bake --quality = dr
try bake --format rgbm,bc
try bake -o my
try bake --report my
try bake --seed my
try render --view t)"),
            "bake\n--no-denoise\nfinal\ndraft\nrgbm,bc6h\nmy folder\nmy file|my folder\n\ntexels\n");
}

TEST_F(Help, FishCompletes) {
  EXPECT_EQ(in_shell("fish", R"(source completion
function lightkiln; end
for line in 'bak' 'bake --rgbm-fall' 'bake --quality fi' 'render --view tex' 'bake scri'
  complete -C "lightkiln $line" | cut -f1
end)"),
            "bake\n--rgbm-fallback\nfinal\ntexels\nscript\n");
}

// Zsh completes only at a terminal, so this types into one.
TEST_F(Help, ZshCompletes) {
  EXPECT_THAT(in_shell("zsh", R"(zmodload zsh/zpty
zpty shell zsh -f
zpty -w shell 'autoload compinit; compinit -D -u; source ./completion; lightkiln() { echo "<$*>" }'
zpty -w shell $'lightkiln bak\tscri\t--qual\tfi\t--format rgbm,bc6\t'
zpty -w shell exit
zpty -r shell)"),
              HasSubstr("<bake script --quality=final --format rgbm,bc6h>"));
}

}  // namespace
}  // namespace lightkiln::test
