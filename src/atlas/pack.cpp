#include "atlas/pack.hpp"

#include <cmath>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// The longest run of set bits in a row, or of clear ones.
int longest_run(const BitGrid& grid, int y, bool set) {
  int longest = 0;
  for (int x = 0, start = 0; x < grid.size().x;) {
    const std::uint64_t bits = set ? grid.bits_from(x, y) : ~grid.bits_from(x, y);
    if ((bits & 1U) == 0) {
      start = x += std::countr_zero(bits);
    } else {
      x = std::min(x + std::countr_one(bits), grid.size().x);
      longest = std::max(longest, x - start);
    }
  }
  return longest;
}

/// How many set bits of a row end with this one.
int run_ending_at(const BitGrid& grid, const ivec2& cell) {
  int length = 0;
  for (int x = cell.x; x >= 0; x -= x % 64 + 1) {
    const int ones = std::countl_one(grid.word(x / 64, cell.y) << (63 - x % 64));
    length += ones;
    if (ones <= x % 64) break;
  }
  return length;
}

ivec2 first_cell(const BitGrid& grid) {
  for (int y = 0; y < grid.size().y; ++y) {
    for (int index = 0; index < grid.stride(); ++index) {
      if (grid.word(index, y) != 0) return {64 * index + std::countr_zero(grid.word(index, y)), y};
    }
  }
  return ivec2(0);
}

struct Page {
  explicit Page(const ivec2& size) : used(size), widest_gaps(size.y, size.x) {}

  BitGrid used;
  std::vector<int> widest_gaps;  ///< In each row; negative until it is asked for again after a change.
  ivec2 extent{0};

  int widest_gap(int y) { return widest_gaps[y] < 0 ? widest_gaps[y] = longest_run(used, y, false) : widest_gaps[y]; }

  void add(const BitGrid& shape, const ivec2& corner) {
    used.add(shape, corner);
    std::fill_n(widest_gaps.begin() + corner.y, shape.size().y, -1);
    extent = max(extent, corner + shape.size());
  }
};

/// One shape at one turn, searching for room. It tests 64 places at once against a few of its cells, and learns a new
/// such cell from each place that passes those and still collides.
class Search {
 public:
  explicit Search(BitGrid shape) : shape_(std::move(shape)) {
    for (std::size_t k = 0; k < runs_.size(); ++k) {
      const int y = (shape_.size().y - 1) * static_cast<int>(k) / 2;
      runs_[k] = {longest_run(shape_, y, true), y};
    }
    probes_.fill(first_cell(shape_));
  }

  [[nodiscard]] const BitGrid& shape() const { return shape_; }

  /// The leftmost place with its top in row `y`.
  std::optional<int> find_in_row(Page& page, int y) {
    const int places = page.used.size().x - shape_.size().x + 1;
    if (places <= 0 || y + shape_.size().y > page.used.size().y) return std::nullopt;
    if (std::ranges::any_of(runs_, [&](const ivec2& run) { return page.widest_gap(y + run.y) < run.x; }))
      return std::nullopt;
    for (int x = 0; x < places;) {
      std::uint64_t open = ~std::uint64_t{0} >> (64 - std::min(places - x, 64));
      // Several at a time, since when to stop cannot be predicted.
      for (std::size_t i = 0; i < probes_.size() && open != 0; i += probes_at_once) {
        for (const ivec2& probe : std::span(probes_).subspan(i, probes_at_once))
          open &= ~page.used.bits_from(x + probe.x, y + probe.y);
      }
      if (open == 0) {
        x += 64;
        continue;
      }
      x += std::countr_zero(open);
      const std::optional<ivec2> cell = collision(page.used, {x, y});
      if (!cell) return x;
      std::shift_right(probes_.begin(), probes_.end(), 1);
      probes_[0] = *cell;
      // The same cell of the page is in the way until the shape's whole run has passed it.
      x += run_ending_at(shape_, *cell);
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t max_probes = 16;
  static constexpr std::size_t probes_at_once = 4;

  /// The shape's last cell that is in use, which rules out the most places after this one.
  [[nodiscard]] std::optional<ivec2> collision(const BitGrid& used, const ivec2& at) const {
    for (int y = shape_.size().y; y-- > 0;) {
      for (int index = shape_.stride(); index-- > 0;) {
        const std::uint64_t shared = shape_.word(index, y) & used.bits_from(at.x + 64 * index, at.y + y);
        if (shared != 0) return ivec2(64 * index + 63 - std::countl_zero(shared), y);
      }
    }
    return std::nullopt;
  }

  BitGrid shape_;
  std::array<ivec2, 3> runs_{};             ///< The longest run of a few rows, and its row.
  std::array<ivec2, max_probes> probes_{};  ///< Cells of the shape, the newest first.
};

/// Shapes of about one size resume where the last of them found room, which keeps the time near linear.
std::uint32_t size_class(const PackItem& item, std::size_t cells) {
  const auto steps = [](std::size_t value, double per_octave) {
    return static_cast<std::uint32_t>(std::log2(value) * per_octave);
  };
  const ivec2 size = item.shape->size();
  return steps(size.x, 4) << 20U | steps(size.y, 4) << 10U | steps(cells, 3) << 1U | (item.may_turn ? 1U : 0U);
}

std::vector<Search> searches_for(const PackItem& item, std::size_t cells) {
  const ivec2 size = item.shape->size();
  const bool solid = cells == static_cast<std::size_t>(size.x) * size.y;
  const int turns = !item.may_turn || (solid && size.x == size.y) ? 1 : solid ? 2 : 4;
  std::vector<Search> searches{Search(*item.shape)};
  while (std::ssize(searches) < turns) searches.emplace_back(searches.back().shape().turned());
  return searches;
}

/// The spot whose bottom is highest, from the row `start` on.
std::optional<Spot> find_spot(Page& page, std::vector<Search>& searches, int start) {
  const int shortest =
      std::ranges::min(searches, {}, [](const Search& search) { return search.shape().size().y; }).shape().size().y;
  // Thick shapes look at every few rows until one has room, so a finer atlas takes no more steps.
  const int stride = 1 + shortest / 6;
  const auto ending_at = [&](int bottom) -> std::optional<Spot> {
    for (int turns = 0; turns < std::ssize(searches); ++turns) {
      const int y = bottom - searches[turns].shape().size().y;
      if (const std::optional<int> x = y < 0 ? std::nullopt : searches[turns].find_in_row(page, y))
        return Spot{0, {*x, y}, turns};
    }
    return std::nullopt;
  };
  for (int first = std::max(start, shortest); first <= page.used.size().y; first += stride) {
    if (!ending_at(std::min(first + stride - 1, page.used.size().y))) continue;
    for (int bottom = first;; ++bottom) {
      if (const std::optional<Spot> spot = ending_at(bottom)) return spot;
    }
  }
  return std::nullopt;
}

/// Fills pages of one size.
class Packer {
 public:
  Packer(std::span<const PackItem> items, std::span<const std::size_t> cells, const ivec2& page_size)
      : items_(items), cells_(cells), page_size_(page_size), spots_(items.size()) {}

  void add_page(const BitGrid& taken) { pages_.emplace_back(taken.size()).add(taken, ivec2(0)); }

  /// On the first page that has room.
  void add(std::uint32_t item) {
    std::vector<Search> searches = searches_for(items_[item], cells_[item]);
    Resume& resume = resume_[size_class(items_[item], cells_[item])];
    for (;; resume = {resume.page + 1, 0}) {
      if (resume.page == pages_.size()) pages_.emplace_back(page_size_);
      if (put(item, searches, pages_[resume.page], resume)) return;
    }
  }

  /// On the first page that has room for them all, or else one by one.
  void add_together(std::span<const std::uint32_t> items, std::size_t cells) {
    for (std::uint32_t page = 0; page <= pages_.size(); ++page) {
      too_many_.resize(pages_.size() + 1, static_cast<std::size_t>(page_size_.x) * page_size_.y + 1);
      if (cells >= too_many_[page]) continue;
      Page trial = page < pages_.size() ? pages_[page] : Page(page_size_);
      std::unordered_map<std::uint32_t, Resume> resumes;
      const bool fits = std::ranges::all_of(items, [&](std::uint32_t item) {
        std::vector<Search> searches = searches_for(items_[item], cells_[item]);
        return put(item, searches, trial,
                   resumes.try_emplace(size_class(items_[item], cells_[item]), Resume{page, 0}).first->second);
      });
      if (fits) {
        (page < pages_.size() ? pages_[page] : pages_.emplace_back(ivec2(1))) = std::move(trial);
        return;
      }
      // Trying a page again only for clearly less keeps the time near linear.
      if (page < pages_.size()) too_many_[page] = cells * 7 / 8;
    }
    for (const std::uint32_t item : items) add(item);
  }

  Packing finish() {
    Packing packing{{}, std::move(spots_)};
    for (const Page& page : pages_) packing.pages.push_back(page.extent);
    return packing;
  }

 private:
  struct Resume {
    std::uint32_t page = 0;
    int row = 0;
  };

  bool put(std::uint32_t item, std::vector<Search>& searches, Page& page, Resume& resume) {
    const std::optional<Spot> spot = find_spot(page, searches, resume.row);
    if (!spot) return false;
    const BitGrid& shape = searches[spot->turns].shape();
    page.add(shape, spot->corner);
    spots_[item] = {resume.page, spot->corner, spot->turns};
    resume.row = spot->corner.y + shape.size().y;
    return true;
  }

  std::span<const PackItem> items_;
  std::span<const std::size_t> cells_;
  ivec2 page_size_;
  std::vector<Spot> spots_;
  std::vector<Page> pages_;
  std::unordered_map<std::uint32_t, Resume> resume_;  ///< By size class.
  std::vector<std::size_t> too_many_;  ///< For each page, the cells that add_together() does not try it for.
};

/// Packs the items in `order` on pages of one size.
Packing pack_on(std::span<const PackItem> items, std::span<const std::size_t> cells,
                std::span<const std::uint32_t> order, const ivec2& page_size) {
  Packer packer(items, cells, page_size);
  for (const std::uint32_t item : order) packer.add(item);
  return packer.finish();
}

/// Packs the items in `order`, on one page if a near-square one holds them.
Packing pack_tightly(std::span<const PackItem> items, std::span<const std::size_t> cells,
                     std::span<const std::uint32_t> order, int max_side) {
  double total = 0;
  int widest = 0;
  for (const std::uint32_t item : order) {
    total += static_cast<double>(cells[item]);
    const ivec2 size = items[item].shape->size();
    widest = std::max({widest, size.x, size.y});
  }
  // Many small shapes fill any width alike, but a few large ones do not.
  const std::size_t tries = total > 0.8 * max_side * max_side ? 1 : order.size() < 500 ? 8 : 1;
  std::vector<Packing> packings(tries);
  parallel_for(tries, 1, [&](std::size_t i) {
    const double stretch = tries == 1 ? 1.05 : 0.9 + 0.08 * static_cast<double>(i);
    const int width = (std::max(static_cast<int>(std::sqrt(total) * stretch), widest) + 3) / 4 * 4;
    packings[i] = pack_on(items, cells, order, {std::min(width, max_side), max_side});
  });
  const Packing& best = *std::ranges::min_element(packings, {}, [](const Packing& packing) {
    return std::pair(packing.pages.size(), packing.pages[0].x * packing.pages[0].y);
  });
  return best.pages.size() == 1 || std::sqrt(total) * 1.05 >= max_side ? best
                                                                       : pack_on(items, cells, order, ivec2(max_side));
}

std::vector<std::size_t> count_cells(std::span<const PackItem> items) {
  std::vector<std::size_t> cells(items.size());
  std::ranges::transform(items, cells.begin(), [](const PackItem& item) { return item.shape->count(); });
  return cells;
}

std::vector<std::uint32_t> hardest_first(std::span<const PackItem> items) {
  std::vector<std::uint32_t> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  // Long shapes are as hard to place as large ones.
  std::ranges::stable_sort(order, std::greater{}, [&](std::uint32_t item) {
    const ivec2 size = items[item].shape->size();
    return std::int64_t{size.x} * size.y + std::int64_t{4} * (size.x + size.y);
  });
  return order;
}

void add_by_owner(std::span<const PackItem> items, std::span<const std::size_t> cells, Packer& packer) {
  struct Owner {
    std::size_t cells = 0;
    std::vector<std::uint32_t> items;
  };
  std::vector<Owner> owners(std::ranges::max(items, {}, &PackItem::owner).owner + 1);
  for (const std::uint32_t item : hardest_first(items)) {
    owners[items[item].owner].cells += cells[item];
    owners[items[item].owner].items.push_back(item);
  }
  std::ranges::stable_sort(owners, std::greater{}, &Owner::cells);
  for (const Owner& owner : owners) {
    if (owner.items.size() == 1) packer.add(owner.items[0]);
    if (owner.items.size() > 1) packer.add_together(owner.items, owner.cells);
  }
}

}  // namespace

Packing pack(std::span<const PackItem> items, int max_side) {
  if (items.empty()) return {};
  const std::vector<std::size_t> cells = count_cells(items);
  std::vector<std::uint32_t> order = hardest_first(items);
  Packing packing = pack_tightly(items, cells, order, max_side);
  if (packing.pages.size() == 1) return packing;

  // The last page is seldom full, and shrinks if it is packed again by itself.
  const auto last = static_cast<std::uint32_t>(packing.pages.size() - 1);
  std::erase_if(order, [&](std::uint32_t item) { return packing.spots[item].page != last; });
  const Packing rest = pack_tightly(items, cells, order, max_side);
  if (rest.pages.size() > 1) return packing;
  packing.pages[last] = rest.pages[0];
  for (const std::uint32_t item : order) packing.spots[item] = {last, rest.spots[item].corner, rest.spots[item].turns};
  return packing;
}

Packing pack_as_array(std::span<const PackItem> items, int max_side) {
  if (Packing free = pack(items, max_side); free.pages.size() <= 1) return free;
  const std::vector<std::size_t> cells = count_cells(items);
  Packer packer(items, cells, ivec2(max_side));
  add_by_owner(items, cells, packer);
  Packing packing = packer.finish();
  ivec2 size(0);
  for (const ivec2& page : packing.pages) size = max(size, page);
  std::ranges::fill(packing.pages, size);
  return packing;
}

Packing pack_among(std::span<const PackItem> items, std::span<const BitGrid> taken, const ivec2& new_size) {
  const std::vector<std::size_t> cells = count_cells(items);
  Packer packer(items, cells, new_size);
  for (const BitGrid& page : taken) packer.add_page(page);
  if (!items.empty()) add_by_owner(items, cells, packer);
  Packing packing = packer.finish();
  std::ranges::fill(std::span(packing.pages).subspan(taken.size()), new_size);
  return packing;
}

}  // namespace lightkiln
