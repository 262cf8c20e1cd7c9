#include "formats/onepile/container/own_chain.hpp"

#include <algorithm>

#include "core/text/encoding.hpp"
#include "core/value/json.hpp"

namespace haul::onepile {
namespace {

std::size_t length_of(const Chains& chains, std::size_t chain) {
  return chains.extent(chain).second - chains.extent(chain).first;
}

std::optional<std::size_t> longest_of_the_app(const Chains& chains) {
  std::optional<std::size_t> longest;
  for (std::size_t chain = 0; chain < chains.count(); ++chain) {
    if (is_our_instance(chains.instance(chain))) continue;
    if (!longest || length_of(chains, chain) > length_of(chains, *longest)) longest = chain;
  }
  return longest;
}

std::optional<std::size_t> remembered(const Chains& chains, const Value& memory) {
  for (std::size_t chain = 0; chain < chains.count(); ++chain) {
    const std::string_view instance = chains.instance(chain);
    const Block& last = chains.block(chains.extent(chain).second - 1);
    if (is_appending_instance(instance) && memory["device"] == instance &&
        memory["last"] == to_base64(last.file_hash.view())) {
      return chain;
    }
  }
  return std::nullopt;
}

}  // namespace

OwnChain::OwnChain(const FileTree& tree, const Workspace& workspace, const Chains& chains,
                   const Value& memory) {
  if (const std::optional<std::size_t> chain = longest_of_the_app(chains))
    imitate(workspace, chains, *chain);
  if (const std::optional<std::size_t> chain = remembered(chains, memory)) {
    const std::size_t last = chains.extent(*chain).second - 1;
    const Workspace::File& file = workspace.blocks[last];
    instance_ = file.place.instance;
    suffix_ = file.place.suffix;
    next_block_ = file.place.number + 1;
    if (length_of(chains, *chain) > 1) rule_ = chains.link_rule(*chain);
    std::string bytes;
    tree.open(file.path)->read_all(bytes);
    link_to(bytes, chains.block(last).checksum);
  }
  for (const Workspace::File& asset : workspace.assets) {
    if (asset.place.instance == instance_)
      next_asset_ = std::max(next_asset_, asset.place.number + 1);
  }
  for (std::size_t i = 0; i < workspace.blocks.size(); ++i) {
    const std::optional<Time> time = time_from(chains.block(i).time);
    if (!time) continue;
    // Another instance might win a tie.
    const std::int64_t second =
        time->seconds() + (workspace.blocks[i].place.instance == instance_ ? 0 : 1);
    earliest_second_ = std::max(earliest_second_.value_or(second), second);
  }
}

void OwnChain::imitate(const Workspace& workspace, const Chains& chains, std::size_t chain) {
  const std::size_t first = chains.extent(chain).first;
  suffix_ = workspace.blocks[first].place.suffix;
  next_block_ = next_asset_ = workspace.blocks[first].place.number;
  rule_ = chains.link_rule(chain);
  const Value& time = chains.block(first).time;
  counts_milliseconds_ = time_from(time) && !Time::from_seconds(time.integer());
}

/// We do not see a file as it will be stored, so that rule is met only in a plain workspace.
void OwnChain::link_to(std::string_view file, const Digest& checksum) {
  last_hash_ = sha256(file);
  link_ = rule_ == LinkRule::body          ? checksum
          : rule_ == LinkRule::after_magic ? sha256(file.substr(kMagic.size()))
                                           : last_hash_;
}

Value OwnChain::next_time(const std::optional<Time>& time) {
  const std::int64_t wanted = time ? time->seconds() : earliest_second_.value_or(0);
  const std::int64_t second = std::max(wanted, earliest_second_.value_or(wanted));
  earliest_second_ = second;
  return counts_milliseconds_ ? second * 1000 : second;
}

std::string OwnChain::add_block(const Value& header, const std::vector<Value>& changes,
                                OutputTree& output) {
  std::string body = "[\n";
  for (const Value& change : changes) {
    if (&change != changes.data()) body += ",\n";
    append_json(body, change);
  }
  body += "\n]";
  const Digest checksum = sha256(body);
  std::string file = block_header(next_block_, link_, checksum, header);
  if (file.size() + body.size() > limits::kDocumentBytes ||
      !is_within_limits(std::string_view(file).substr(kMagic.size()), limits::kCarriedNesting) ||
      !is_within_limits(body, nesting_limit(header))) {
    throw past_own_limits("A block");
  }
  file += body;
  link_to(file, checksum);
  std::string path = Place{kTransactions, instance_, next_block_++, suffix_}.path();
  output.write(path, file);
  return path;
}

std::string OwnChain::next_asset() {
  return Place{kAssets, instance_, next_asset_++, suffix_}.path();
}

Value OwnChain::memory() const {
  return Object{{"device", instance_}, {"last", to_base64(last_hash_.view())}};
}

}  // namespace haul::onepile
