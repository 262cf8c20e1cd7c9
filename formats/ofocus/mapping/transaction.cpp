#include "formats/ofocus/mapping/transaction.hpp"

#include <algorithm>

#include "core/model/ids.hpp"
#include "core/text/ascii.hpp"
#include "formats/ofocus/mapping/mapper.hpp"
#include "formats/ofocus/mapping/settings.hpp"

namespace haul::ofocus {
namespace {

constexpr std::size_t kLongestId = 64;
constexpr std::size_t kLongestName = 255;

bool can_name(std::string_view id) { return is_transaction_id(id) && id.size() <= kLongestId; }

class Naming {
 public:
  explicit Naming(const std::vector<Transaction>& history) {
    if (history.empty() || history[0].time) {
      const std::string_view seed = history.empty() ? "" : history[0].id.view();
      add_base(derive_id({"empty base", seed}), {});
    }
    for (const Transaction& transaction : history) {
      const Value& remainder = transaction.extra[kFormatName];
      const bool is_native = remainder["root"].is<Object>();
      Text own = own_id(transaction.id, is_native);
      if (names_.empty()) {
        add_base(std::move(own), remainder["first"].shared_text());
      } else {
        add(transaction, std::move(own), is_native);
      }
      positions_[transaction.id] = names_.size() - 1;
    }
  }

  std::vector<ZipName> take() { return std::move(names_); }

 private:
  Text own_id(const Text& id, bool is_native) {
    Text own = can_name(id) && (is_native || is_letter(id.view()[0])) ? id : derive_id({"zip", id});
    while (std::exchange(taken_[own], true)) own = derive_id({"zip", own});
    return own;
  }

  void add_base(Text own, Text first) {
    if (!can_name(first)) first = derive_id({"first", own});
    taken_[first] = taken_[own] = true;
    names_.push_back({.parents = {std::move(first)}, .own = std::move(own)});
  }

  void add(const Transaction& transaction, Text own, bool keeps_name) {
    const Time time = transaction.time.value_or(names_.back().stamp.value_or(kInventedTime));
    ZipName name{.stamp = Time{time.seconds() * 1000}, .own = std::move(own)};
    std::vector<std::size_t> parents;
    for (const Text& parent : transaction.parents) {
      if (const std::size_t* position = positions_.find(parent)) parents.push_back(*position);
    }
    set_parents(name, parents);
    keeps_name = keeps_name && !parents.empty() && name.str().size() <= kLongestName &&
                 replays_last(name, *std::max_element(parents.begin(), parents.end()));
    if (!keeps_name) {
      // A zip that follows the one before it cannot replay too early.
      const std::size_t previous = names_.size() - 1;
      if (name.str().size() > kLongestName ||
          std::find(parents.begin(), parents.end(), previous) == parents.end()) {
        parents = {previous};
      }
      set_parents(name, parents);
      std::sort(name.parents.begin(), name.parents.end());
      for (const std::size_t parent : parents)
        name.stamp = std::max(name.stamp, names_[parent].stamp);
    }
    while (!peaks_.empty() && precedes(names_[peaks_.back()], name)) peaks_.pop_back();
    peaks_.push_back(names_.size());
    names_.push_back(std::move(name));
  }

  /// A reader may take a zip as soon as it has taken its last parent, and takes the least name
  /// first. So this one waits for all the zips so far only if those after that parent precede it.
  bool replays_last(const ZipName& name, std::size_t last_parent) const {
    const auto greatest = std::upper_bound(peaks_.begin(), peaks_.end(), last_parent);
    return greatest == peaks_.end() || precedes(names_[*greatest], name);
  }

  void set_parents(ZipName& name, const std::vector<std::size_t>& parents) const {
    name.parents.clear();
    for (const std::size_t parent : parents) name.parents.push_back(names_[parent].own);
  }

  std::vector<ZipName> names_;
  std::vector<std::size_t> peaks_;  // Positions of the names that no later name exceeds.
  IdTable<std::size_t> positions_;
  IdTable<bool> taken_;
};

}  // namespace

Value our_root() {
  static const Value root = Object{{"app-id", kOurApp},
                                   {"app-version", "1"},
                                   {"os-name", "POSIX"},
                                   {"os-version", "1"},
                                   {"machine-model", kOurApp}};
  return root;
}

Transaction transaction_of(const ZipName& name, std::vector<Text> parents, const Value& root) {
  return {.id = name.own,
          .parents = std::move(parents),
          .time = name.stamp,
          .device = is_our_root(root) ? Text() : root["machine-model"].shared_text()};
}

std::vector<ZipName> name_transactions(const std::vector<Transaction>& history) {
  return Naming(history).take();
}

}  // namespace haul::ofocus
