#include "render/report.hpp"

#include "core/decimal.hpp"
#include "core/megabyte.hpp"
#include "output/summary.hpp"
#include "render/draw.hpp"
#include "system/process.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t max_cameras = 3;
constexpr std::size_t max_pages = 16;

constexpr const char* head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1040px; margin: 2em auto; padding: 0 1em; color-scheme: light dark }
figure { display: inline-block; width: 500px; max-width: 100%; margin: 0 12px 12px 0; vertical-align: top }
img { width: 100% } table { border-collapse: collapse } th { text-align: left }
td, th { padding: 2px 24px 2px 0; border-bottom: 1px solid #8884; vertical-align: top; overflow-wrap: anywhere }
</style>
)";

using Row = std::vector<std::string>;

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text)
    safe +=
        std::string_view("<>&\"'").find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("&#{};", int{c});
  return safe;
}

std::string base64(std::span<const std::byte> bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < count; ++k) bits |= std::to_integer<std::uint32_t>(bytes[at + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k < 4; ++k) text += k <= count ? digits[(bits >> (18 - 6 * k)) & 63U] : '=';
  }
  return text;
}

std::string figure(std::span<const std::byte> png, std::string_view caption) {
  return fmt::format(
      "<figure><img alt=\"{1}\" src=\"data:image/png;base64,{0}\"><figcaption>{1}</figcaption></figure>\n", base64(png),
      escaped(caption));
}

/// The first row is the heading; with no other, there is no table.
std::string table(std::string_view title, const std::vector<Row>& rows) {
  if (rows.size() == 1) return "";
  std::string html = fmt::format("<h2>{}</h2>\n<table>\n", title);
  for (const Row& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

std::string megabytes(std::uint64_t bytes) { return fmt::format("{:.2f} MB", static_cast<double>(bytes) / megabyte); }

std::string pictures(const StoredBake& bake, const Summary& summary) {
  Observer quiet;
  RenderSettings settings{summary.settings.backend, summary.settings.tracer, summary.settings.device,
                          summary.settings.threads};
  settings.width = 640;
  settings.height = 360;
  BakedScene baked = load_baked_scene(bake, settings, quiet);
  std::string html = "<h2>Pictures</h2>\n";
  const auto add = [&](View view, std::string_view caption) {
    settings.view = view;
    html += figure(to_display_png(draw(baked, settings, quiet), settings), caption);
  };
  add(View::lit, "Lit");
  add(View::light, "Light only");
  add(View::texels, "Texels");
  if (baked.volume) add(View::probes, "Probes");
  for (std::size_t i = 1; i < std::min(baked.scene.cameras.size(), max_cameras); ++i) {
    // Names may repeat.
    settings.camera = std::to_string(i);
    add(View::lit, baked.scene.cameras[i].name);
  }
  if (!summary.pages.empty()) html += "<h2>Atlases</h2>\n";
  for (std::size_t page = 0; page < std::min(summary.pages.size(), max_pages); ++page) {
    const std::string caption = fmt::format("Page {} of {}, {} x {}", page + 1, summary.pages.size(),
                                            summary.pages[page].width, summary.pages[page].height);
    html += bake.read(bake.manifest.at("lightmaps").at(page).at("files").at("preview"),
                      [&](const SharedBytes& png) { return figure(png.span(), caption); });
  }
  return html;
}

/// A warning is about the first name that it quotes.
std::string warnings(const Summary& summary) {
  std::vector<Row> rows;
  for (const std::string& warning : summary.warnings) {
    const std::size_t open = warning.find('"');
    const std::size_t close = open == std::string::npos ? open : warning.find('"', open + 1);
    rows.push_back({close == std::string::npos ? "(the bake)" : warning.substr(open + 1, close - open - 1), warning});
  }
  std::ranges::sort(rows);
  rows.insert(rows.begin(), Row{"Object", "Warning"});
  return rows.size() == 1 ? "<p>No warnings.</p>\n" : table("Warnings", rows);
}

std::string findings(const Summary& summary) {
  std::vector<Row> rows{{"Guessed or mended"}};
  for (const std::string& finding : summary.findings) rows.push_back({finding});
  return table("Findings", rows);
}

std::string figures(const Summary& summary) {
  std::vector<Row> times{{"Stage", "Seconds"}};
  for (const StageTime& stage : summary.stages) times.push_back({stage.stage, fmt::format("{:.2f}", stage.seconds)});

  std::vector<Row> memory{{"Of", "Size"}, {"The baker, at its peak", megabytes(os::peak_memory_bytes())}};
  std::uint64_t pixels = 0;
  for (const PageSize& page : summary.pages) pixels += static_cast<std::uint64_t>(page.width) * page.height;
  if (pixels > 0) memory.push_back({"Lightmaps, as half floats", megabytes(8 * pixels)});
  const VolumeSummary volume = summary.volume.value_or(VolumeSummary{});
  for (const VolumeLevel& level : volume.levels)
    memory.push_back(
        {fmt::format("Volume: {} bricks with cells of {} m", with_separators(level.bricks), decimal(level.cell)),
         megabytes(level.bytes)});

  std::vector<Row> encodings{{"Format", "Files", "Scale", "Mean relative error", "Clipped"}};
  for (const EncodingSummary& own : summary.encodings)
    encodings.push_back({own.format, megabytes(own.bytes), decimal(own.scale, 4),
                         fmt::format("{:.2f} %", 100 * own.error), fmt::format("{:.2f} %", 100 * own.clipped)});
  return table("Time", times) + table("Memory", memory) + table("Encodings", encodings);
}

}  // namespace

std::string write_report(const StoredBake& bake, const std::string& title) {
  const Summary summary = summary_of(bake);
  std::vector<Row> settings{{"Setting", "Value"}};
  for (const auto& entry : bake.manifest.at("settings").items())
    settings.push_back({entry.key(), to_text(entry.value())});
  const std::string overview =
      fmt::format("{} triangles, {} charts, {} texels and {} rays, on {}.", with_separators(summary.triangles),
                  with_separators(summary.charts), with_separators(summary.texels), with_separators(summary.rays),
                  summary.device.name);
  const std::string measured = figures(summary);
  return fmt::format("{0}<title>{1}</title></head><body>\n<h1>{1}</h1>\n<p>{2}</p>\n", head, escaped(title),
                     escaped(overview)) +
         warnings(summary) + findings(summary) + pictures(bake, summary) + measured + table("Settings", settings) +
         "</body></html>\n";
}

}  // namespace lightkiln
