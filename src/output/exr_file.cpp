// OpenEXR's own writer spends most of a bake's writing in zlib, so the blocks of pixels are packed here, as
// "OpenEXR File Layout" describes them.
#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfStdIO.h>
#include <ImfVersion.h>

#include <bit>

#include "core/parallel.hpp"
#include "lightkiln/error.hpp"
#include "output/deflate.hpp"
#include "output/image_files.hpp"
#include "system/process.hpp"

namespace lightkiln {
namespace {

static_assert(std::endian::native == std::endian::little, "numbers are written as they lie in memory");

/// ZIP compression fixes this.
constexpr int block_rows = 16;
/// Full floats are mostly noise, and a block may be stored as it is. It is, unless compression saves `least_saving` of
/// a trial on a few rows: two, so that it sees a row repeat the one above.
constexpr std::size_t trial_rows = 2;
constexpr double least_saving = 0.1;

/// The even bytes and then the odd ones, each as its difference from the one before, deflated.
Bytes zipped(std::span<const std::byte> rows) {
  const std::size_t half = rows.size() / 2;
  std::vector<std::uint8_t> differences(rows.size());
  const auto* in = reinterpret_cast<const std::uint8_t*>(rows.data());
  std::uint8_t* out = differences.data();
  out[0] = in[0];
  out[half] = in[1] - in[2 * half - 2] + 128;
  for (std::size_t i = 1; i < half; ++i) {
    out[i] = in[2 * i] - in[2 * i - 2] + 128;
    out[half + i] = in[2 * i + 1] - in[2 * i - 1] + 128;
  }
  return zlib_stream(std::as_bytes(std::span(differences)));
}

bool is_worth_zipping(std::span<const std::byte> rows, std::size_t row_size) {
  if (rows.size() <= trial_rows * row_size) return true;
  const auto trial = rows.subspan((rows.size() / row_size - trial_rows) / 2 * row_size, trial_rows * row_size);
  return static_cast<double>(zipped(trial).size()) < (1 - least_saving) * static_cast<double>(trial.size());
}

/// `put_row(y, row)` fills in a row as the file holds it: one channel after the other, in the order of their names.
Bytes write_exr(Imf::Header& header, std::size_t row_size, const std::function<void(int, std::byte*)>& put_row) {
  const int height = header.dataWindow().max.y + 1;
  std::vector<Bytes> blocks((height + block_rows - 1) / block_rows);
  parallel_for(blocks.size(), 1, [&](std::size_t i) {
    const int top = static_cast<int>(i) * block_rows;
    const int rows = std::min(block_rows, height - top);
    Bytes& block = blocks[i] = Bytes(rows * row_size);
    for (int y = 0; y < rows; ++y) put_row(top + y, &block[y * row_size]);
    if (!is_worth_zipping(block, row_size)) return;
    // Readers tell the two kinds of block apart by their size.
    if (const Bytes packed = zipped(block); packed.size() < block.size()) block = Bytes(packed);
  });

  header.compression() = Imf::ZIP_COMPRESSION;
  Imf::StdOSStream attributes;
  header.writeTo(attributes);
  const std::string text = attributes.str();
  Writer file;
  file(Imf::MAGIC, Imf::EXR_VERSION);
  file.take(std::as_bytes(std::span(text)));
  std::uint64_t offset = file.bytes.size() + blocks.size() * sizeof offset;
  for (const Bytes& block : blocks) {
    file(offset);
    offset += 2 * sizeof(std::int32_t) + block.size();
  }
  file.bytes.reserve(offset);
  os::prefer_huge_pages(file.bytes.data(), offset);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    file(static_cast<std::int32_t>(i * block_rows), static_cast<std::int32_t>(blocks[i].size()));
    file.take(blocks[i]);
  }
  return std::move(file.bytes);
}

}  // namespace

Bytes encode_exr(const Image<vec3>& image) {
  Imf::Header header(image.width, image.height);
  for (const char* name : {"B", "G", "R"}) header.channels().insert(name, Imf::Channel(Imf::FLOAT));
  return write_exr(header, image.width * sizeof(vec3), [&](int y, std::byte* row) {
    const std::span pixels(&image.at(0, y), image.width);
    for (const int channel : {2, 1, 0}) {
      for (const vec3& pixel : pixels) {
        std::memcpy(row, &pixel[channel], sizeof(float));
        row += sizeof(float);
      }
    }
  });
}

Bytes encode_chart_exr(const Image<std::uint32_t>& image) {
  Imf::Header header(image.width, image.height);
  header.channels().insert("chart", Imf::Channel(Imf::UINT));
  const std::size_t row_size = image.width * sizeof(std::uint32_t);
  return write_exr(header, row_size, [&](int y, std::byte* row) { std::memcpy(row, &image.at(0, y), row_size); });
}

Image<std::uint32_t> read_chart_exr(const std::filesystem::path& file, const ivec2& size) try {
  Imf::InputFile input(file.string().c_str());
  const Imath::Box2i window({0, 0}, {size.x - 1, size.y - 1});
  if (input.header().dataWindow() != window || input.header().channels().findChannel("chart") == nullptr)
    throw Iex::InputExc("it is not this page's map of charts");
  Image<std::uint32_t> image(size.x, size.y);
  Imf::FrameBuffer frame;
  frame.insert("chart", Imf::Slice::Make(Imf::UINT, image.pixels.data(), window));
  input.setFrameBuffer(frame);
  input.readPixels(0, size.y - 1);
  return image;
} catch (const Iex::BaseExc& error) {
  throw Error(Failure::input, file.string() + ": " + error.what() + "; bake again");
}

}  // namespace lightkiln
