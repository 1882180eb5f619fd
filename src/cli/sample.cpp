#include <algorithm>
#include <iostream>

#include "cli/commands.hpp"
#include "output/volume_files.hpp"
#include "settings/typed_json.hpp"

namespace lightkiln::cli {
namespace {

/// Line by line, so that another program can ask and wait. Only UTF-16 is read whole first.
void for_each_line(const std::function<void(std::string_view)>& use) {
  std::string text;
  const auto use_lines = [&](std::string_view lines) {
    if (lines.ends_with('\r')) lines.remove_suffix(1);
    for (std::size_t begin = 0, end = 0; begin <= lines.size();
         begin = end + (lines.substr(end).starts_with("\r\n") ? 2 : 1)) {
      end = std::min(lines.find_first_of("\r\n", begin), lines.size());
      use(lines.substr(begin, end - begin));
    }
  };
  for (bool first = true; std::getline(std::cin, text); first = false) {
    if (first && text.find('\0') != std::string::npos)
      text += '\n' + std::string(std::istreambuf_iterator<char>(std::cin), {});
    use_lines(first ? to_utf8(text) : text);
    if (std::cin.rdbuf()->in_avail() <= 0) std::fflush(stdout);
  }
}

std::vector<std::string_view> split_cells(std::string_view line) {
  constexpr std::string_view gaps = " \t,;\"\x1A\xC2\xA0";
  std::vector<std::string_view> cells;
  for (std::size_t begin = 0, end = 0; (begin = line.find_first_not_of(gaps, end)) != std::string_view::npos;) {
    end = std::min(line.find_first_of(gaps, begin), line.size());
    cells.push_back(line.substr(begin, end - begin));
  }
  return cells;
}

/// A spreadsheet's error value starts with # as a comment does. In other languages it is known by the row around it.
bool starts_with_error_value(std::span<const std::string_view> cells) {
  constexpr std::array<std::string_view, 9> errors{"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",  "#NAME?",
                                                   "#NUM!", "#NULL!",  "#SPILL!", "#ERROR!"};
  if (cells.empty() || !cells[0].starts_with('#')) return false;
  if (std::ranges::count(errors, cells[0]) > 0) return true;
  const auto is_value = [](std::string_view cell) { return cell.starts_with('#') || to_number(cell); };
  return cells.size() == 6 && cells[0] != "#" && !to_number(cells[0].substr(1)) && std::ranges::all_of(cells, is_value);
}

/// Empty for a blank line or a comment.
std::optional<std::array<dvec3, 2>> parse_line(std::string_view line, std::size_t number) {
  const auto refuse = [&](std::string_view cause) {
    throw Error(
        Failure::input,
        fmt::format("standard input, line {}: {}; write \"x y z nx ny nz\", with points for decimals", number, cause));
  };
  const std::vector<std::string_view> cells = split_cells(line);
  std::vector<double> values;
  for (const std::string_view cell :
       starts_with_error_value(cells) ? cells : split_cells(line.substr(0, line.find('#')))) {
    const std::optional<double> value = to_number(cell);
    if (!value) refuse(fmt::format("\"{:.20}\" is not a number", cell));
    values.push_back(value.value_or(0));
  }
  if (values.empty()) return std::nullopt;
  if (values.size() != 6) refuse(fmt::format("it has {} numbers", values.size()));
  const dvec3 normal(values[3], values[4], values[5]);
  if (!std::isnormal(dot(normal, normal))) refuse("its normal is 0 0 0");
  return std::array{dvec3(values[0], values[1], values[2]), normalize(normal)};
}

std::function<ProbeLight(const dvec3&)> open_lookup(const SampleArguments& arguments) {
  const StoredBake bake(arguments.folder);
  if (arguments.method == "samples") {
    if (arguments.group || arguments.chunks)
      throw Error(Failure::usage, "the sparse samples have no groups or chunks; leave out --group and --chunks");
    return [samples = read_sparse_samples(bake)](const dvec3& point) { return ProbeLight{samples.at(point)}; };
  }
  VolumeSelection selection{arguments.group, {}};
  if (arguments.chunks) {
    selection.chunks.emplace();
    for (const std::string_view name : split_list(*arguments.chunks)) {
      if (!name.empty()) selection.chunks->emplace_back(name);
    }
  }
  return [volume = read_volume(bake, selection), plain = arguments.method == "plain"](const dvec3& point) {
    return plain ? volume.plain_at(point) : volume.at(point);
  };
}

}  // namespace

void run_sample(const SampleArguments& arguments) {
  const auto g = static_cast<float>(arguments.fog ? number_flag("fog", *arguments.fog, -1, 1) : 0);
  const std::function<ProbeLight(const dvec3&)> look_up = open_lookup(arguments);
  std::ios::sync_with_stdio(false);
  std::size_t number = 0;
  for_each_line([&](std::string_view line) {
    const std::optional<std::array<dvec3, 2>> query = parse_line(line, ++number);
    if (!query) return;
    const ProbeLight probe = look_up((*query)[0]);
    const vec3 light = arguments.fog ? probe.scattered((*query)[1], g) : probe.diffuse((*query)[1]);
    fmt::print("{:.6g} {:.6g} {:.6g}\n", light.x, light.y, light.z);
  });
}

}  // namespace lightkiln::cli
