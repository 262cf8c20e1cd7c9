#include "formats/onepile/encryption/detection.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "core/crypto/password.hpp"
#include "core/finding.hpp"
#include "core/io/copy_names.hpp"
#include "core/io/memory.hpp"
#include "core/io/path.hpp"
#include "core/io/piecewise.hpp"
#include "core/text/ascii.hpp"
#include "formats/onepile/container/workspace.hpp"

namespace haul::onepile {
namespace {

/// Enough blocks that a few damaged ones do not hide the variant.
constexpr std::size_t kSamples = 16;
constexpr std::size_t kDerivedKeys = 2;

struct Key {
  std::string_view name;
  Secret bytes;
};

void add_halves(std::string_view material, std::string_view first, std::string_view second,
                std::vector<Key>& keys) {
  for (const std::string_view name : {first, second}) {
    if (material.size() < kKeySize) return;
    keys.push_back({name, Secret(material.substr(0, kKeySize))});
    material.remove_prefix(kKeySize);
  }
}

/// Blocks from all over the workspace, opened when they are first needed.
class Samples {
 public:
  explicit Samples(const FileTree& workspace) : workspace_(workspace) {}

  const std::vector<std::unique_ptr<File>>& blocks() {
    if (!blocks_) blocks_ = open_blocks();
    return *blocks_;
  }

 private:
  std::vector<std::unique_ptr<File>> open_blocks() const {
    std::vector<std::string_view> paths;
    for (const std::string& path : paths_inside(workspace_.paths(), kTransactions)) {
      if (is_numbered_content(path)) paths.emplace_back(path);
    }
    std::vector<std::unique_ptr<File>> files;
    const std::size_t count = std::min(paths.size(), kSamples);
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view path = paths[i * paths.size() / count];
      Findings left_to_the_reader;
      report_damage(path, left_to_the_reader,
                    [&] { files.push_back(preloaded(workspace_.open(path))); });
    }
    return files;
  }

  const FileTree& workspace_;
  std::optional<std::vector<std::unique_ptr<File>>> blocks_;
};

/// How much like a block a file comes out: 0 if not at all. A right start shows the key and the
/// IV; only a right end tells whether a MAC follows, and padding alone is right by chance.
int likeness(const Cipher& cipher, File& file) {
  if (!cipher.layout().data_size(file.size())) return 0;
  std::array<char, 2 * Aes::kBlock> buffer{};
  const std::string_view text(buffer.data(), buffer.size());
  cipher.decrypt(file, 0, std::span(buffer).first(Aes::kBlock));
  if (!text.starts_with("SEA\n{")) return 0;
  const std::optional<std::uint64_t> size = cipher.plain_size(file);
  if (!size || *size < Aes::kBlock) return 1;
  const std::size_t in_last_block = *size % Aes::kBlock;
  cipher.decrypt(file, *size - in_last_block - Aes::kBlock, buffer);
  return trim(text.substr(0, Aes::kBlock + in_last_block)).ends_with(']') ? 4 : 2;
}

/// The search among keys, layouts and MAC rules for one derived key.
class Search {
 public:
  Search(const FileTree& workspace, Samples& samples, const std::string& check,
         const Secret& password, Secret derived)
      : workspace_(workspace),
        samples_(samples),
        check_(memory_file(check)),
        password_(password),
        derived_(std::move(derived)) {
    add_halves(derived_.view(), "first half", "second half", keys_);
  }

  std::optional<Detection> run() {
    const std::optional<Guess> by_check = guess_from_check();
    // An authentic check settles it, so that files stripped of their MACs are not believed.
    if (by_check) {
      std::vector<Rule> rules = rules_for(*by_check);
      if (auto rule = take_fitting(rules, *by_check, *check_))
        return conclude(*by_check, std::move(rule));
    }
    std::optional<Guess> guess = guess_from_blocks(by_check);
    if (!guess) {
      add_wrapped_keys();
      guess = guess_from_blocks(std::nullopt);
    }
    if (!guess) return std::nullopt;
    return conclude(*guess, find_rule(*guess));
  }

 private:
  struct Guess {
    std::size_t key;
    const Layout* layout;
  };
  struct Rule {
    std::string_view key_name;
    MacRule mac;
  };

  std::vector<Guess> guesses() const {
    std::vector<Guess> all;
    for (std::size_t key = 0; key < keys_.size(); ++key) {
      for (const Layout& layout : kLayouts) all.push_back({key, &layout});
    }
    return all;
  }

  Cipher cipher_for(const Guess& guess) const {
    return {*guess.layout, keys_[guess.key].bytes.view(), derived_.view()};
  }

  /// With its padding; empty if its size does not fit the layout.
  Secret open_check(const Guess& guess) const {
    Secret padded(guess.layout->data_size(check_->size()).value_or(0));
    if (!padded.empty()) cipher_for(guess).decrypt(*check_, 0, padded.bytes());
    return padded;
  }

  std::optional<Guess> guess_from_check() const {
    for (const Guess& guess : guesses()) {
      Secret opened = open_check(guess);
      const std::optional<std::size_t> size = unpadded_size(opened.view());
      if (!size) continue;
      opened.truncate(*size);
      if (opened == password_) return guess;
    }
    return std::nullopt;
  }

  int score_of(const Guess& guess) const {
    const Cipher cipher = cipher_for(guess);
    int score = 0;
    for (const std::unique_ptr<File>& block : samples_.blocks()) {
      Findings left_to_the_reader;
      report_damage({}, left_to_the_reader, [&] { score += likeness(cipher, *block); });
    }
    return score;
  }

  /// The guess that fits the blocks better than `best` does, or else that one.
  std::optional<Guess> guess_from_blocks(std::optional<Guess> best) const {
    int best_score = best ? score_of(*best) : 0;
    for (const Guess& guess : guesses()) {
      const int score = score_of(guess);
      if (score > best_score) {
        best = guess;
        best_score = score;
      }
    }
    return best;
  }

  /// The check may hold the key of the files rather than the password.
  void add_wrapped_keys() {
    for (const Guess& guess : guesses()) {
      add_halves(open_check(guess).view(), "first key in cryptoInfo", "second key in cryptoInfo",
                 keys_);
    }
  }

  /// Each rule under which the guess's files could be authenticated.
  std::vector<Rule> rules_for(const Guess& guess) const {
    std::vector<Rule> rules;
    if (guess.layout->mac == Layout::Mac::none) return rules;
    for (const Key& key : keys_) {
      for (const bool covers_iv : {true, false}) {
        rules.push_back({key.name, {Hmac(key.bytes.view()), covers_iv}});
      }
    }
    return rules;
  }

  static std::optional<Rule> take_fitting(std::vector<Rule>& rules, const Guess& guess,
                                          File& file) {
    for (Rule& rule : rules) {
      if (rule.mac.fits(*guess.layout, file)) return std::move(rule);
    }
    return std::nullopt;
  }

  /// One file that fits is proof of the rule, so all are tried before the MACs are given up.
  std::optional<Rule> find_rule(const Guess& guess) const {
    std::vector<Rule> rules = rules_for(guess);
    if (rules.empty()) return std::nullopt;
    for (const std::string_view folder : {kTransactions, kAssets}) {
      for (const std::string& path : paths_inside(workspace_.paths(), folder)) {
        try {
          if (auto rule = take_fitting(rules, guess, *preloaded(workspace_.open(path))))
            return rule;
        } catch (const Failure& failure) {
          if (!is_damage(failure.finding().code)) throw;
        }
      }
    }
    // A check that wraps the files' key says nothing of their MACs.
    return guess.key < kDerivedKeys ? take_fitting(rules, guess, *check_) : std::nullopt;
  }

  Detection conclude(const Guess& guess, std::optional<Rule> rule) const {
    Value description =
        sparse_object({{"layout", guess.layout->name}, {"key", keys_[guess.key].name}});
    auto variant = std::make_shared<Variant>(Variant{cipher_for(guess), std::nullopt});
    if (rule) {
      description = description.with("mac_key", rule->key_name)
                        .with("mac_of", rule->mac.covers_iv ? "iv and data" : "data");
      variant->mac.emplace(std::move(rule->mac));
    }
    return {std::move(variant), std::move(description)};
  }

  const FileTree& workspace_;
  Samples& samples_;
  std::unique_ptr<File> check_;
  const Secret& password_;
  Secret derived_;
  std::vector<Key> keys_;
};

}  // namespace

std::optional<Detection> detect_variant(const FileTree& workspace,
                                        const CryptoParameters& parameters,
                                        const Secret& password) {
  const std::vector<Secret> forms = password_forms(password);
  Samples samples(workspace);
  for (const Hash hash : {Hash::sha256, Hash::sha512, Hash::sha1}) {
    for (const Secret& form : forms) {
      Secret derived = derive_key(hash, form, parameters.salt, parameters.iterations, 2 * kKeySize);
      std::optional<Detection> found =
          Search(workspace, samples, parameters.check, form, std::move(derived)).run();
      if (!found) continue;
      found->description = found->description.with("digest", name_of(hash));
      return found;
    }
  }
  return std::nullopt;
}

bool is_content(std::string_view path) {
  const std::string_view top = path.substr(0, path.find('/'));
  if (top == path) return false;
  const auto holds_content = [](std::string_view name) {
    return name == kTransactions || name == kAssets;
  };
  if (holds_content(top)) return true;
  // A sync service's copy of either folder is as private as the folder.
  const std::vector<std::string> originals = originals_of(top);
  return std::any_of(originals.begin(), originals.end(), holds_content);
}

bool is_numbered_content(std::string_view path) {
  return is_content(path) && is_digit(file_name(path).front()) &&
         std::count(path.begin(), path.end(), '/') >= 3;
}

}  // namespace haul::onepile
