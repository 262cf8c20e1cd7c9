#include "formats/onepile/container/block.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "core/parallel.hpp"
#include "core/text/ascii.hpp"
#include "core/text/encoding.hpp"
#include "core/value/json.hpp"
#include "core/value/json_cursor.hpp"

namespace haul::onepile {
namespace {

constexpr std::size_t kLargeBody = std::size_t{1} << 20;
constexpr auto kNowhere = std::string_view::npos;

bool looks_packed(std::string_view bytes) { return bytes.size() >= 8 && !is_utf8(bytes); }

Digest to_digest(const Value& base64) {
  if (const std::optional<Digest> usual = Digest::from_usual_base64(base64.text())) return *usual;
  Digest digest;
  const std::optional<std::string> bytes = from_base64(base64.text());
  if (bytes && bytes->size() == digest.bytes.size())
    bytes->copy(digest.bytes.data(), bytes->size());
  return digest;
}

/// Parses pieces of one block's file, from any thread, and collects their flaws.
class PieceParser {
 public:
  PieceParser(std::string_view file, std::string_view path) : file_(file), path_(path) {}

  std::string_view path() const { return path_; }

  Value parse(std::string_view piece, int max_depth) {
    JsonFlaws found;
    Value value = parse_json(piece, path_, max_depth, &found);
    for (JsonFlaw& flaw : found) {
      flaw.offset += static_cast<std::size_t>(piece.data() - file_.data());
      const std::lock_guard lock(mutex_);
      flaws_.emplace(flaw.offset, std::move(flaw));
    }
    return value;
  }

  void report(Findings& findings) const {
    std::size_t line = 1;
    const char* counted = file_.data();
    for (const auto& [offset, flaw] : flaws_) {
      const char* from = std::exchange(counted, file_.data() + offset);
      line += static_cast<std::size_t>(std::count(from, counted, '\n'));
      findings.push_back(flaw.finding(path_, line));
    }
  }

 private:
  std::string_view file_, path_;
  std::mutex mutex_;
  std::map<std::size_t, JsonFlaw> flaws_;
};

void read_header(const Value& header, Block& block) {
  std::vector<Member> others;
  for (const Member& member : header.members()) {
    if (member.key == "i") {
      if (member.value.is<std::int64_t>()) block.index = member.value.integer();
    } else if (member.key == "p") {
      block.has_link = !member.value.empty();
      block.link = to_digest(member.value);
    } else if (member.key == "c") {
      block.checksum = to_digest(member.value);
    } else if (member.key == "t") {
      block.time = member.value;
    } else {
      others.push_back(member);
    }
  }
  block.other_keys = object_or_null(std::move(others));
}

BodyRule find_body_rule(std::string_view body, const Digest& checksum) {
  if (sha256(body) == checksum) return BodyRule::whole;
  const std::string_view inner = body.substr(body.starts_with('\n') ? 1 : 0);
  const auto without_end = [](std::string_view text) {
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  };
  for (const std::string_view part : {inner, without_end(body), without_end(inner)}) {
    if (part.size() != body.size() && sha256(part) == checksum) return BodyRule::trimmed;
  }
  return BodyRule::none;
}

/// The object that starts at `at`, going by its brackets and quotes. Empty if it does not close.
std::string_view object_at(std::string_view text, std::size_t at, std::string_view path) {
  try {
    JsonCursor cursor(text.substr(at), path, limits::kCarriedNesting);
    return cursor.peek() == '{' ? text.substr(at, cursor.skip_value().end()) : std::string_view();
  } catch (const Malformed&) {
    return {};
  }
}

/// The text of each change, if the body is a list of objects.
std::optional<std::vector<std::string_view>> slice_changes(std::string_view body,
                                                           std::string_view path) {
  std::vector<std::string_view> slices;
  for (char before = '['; body.starts_with(before); before = ',') {
    body = trim(body.substr(1));
    slices.push_back(object_at(body, 0, path));
    if (slices.back().empty()) return std::nullopt;
    body = trim(body.substr(slices.back().size()));
  }
  return body == "]" && !slices.empty() ? std::optional(std::move(slices)) : std::nullopt;
}

Array parse_changes(std::string_view body, PieceParser& parser, int max_depth) {
  if (const auto slices =
          body.size() > kLargeBody ? slice_changes(trim(body), parser.path()) : std::nullopt) {
    std::vector<Value> changes(slices->size());
    parallel_for(
        changes.size(),
        [&](std::size_t i) { changes[i] = parser.parse((*slices)[i], max_depth - 1); }, 256);
    return Array(std::move(changes));
  }
  const Value changes = parser.parse(body, max_depth);
  if (!changes.is<Array>()) throw Malformed("its body is not a list of changes");
  return changes.items();
}

/// The changes that are whole in a body that is not.
Array rescue_changes(std::string_view body, PieceParser& parser, int max_depth) {
  std::vector<Value> changes;
  int misses_left = 64;  // A miss may scan all the rest.
  for (std::size_t at = body.find('{'); at != kNowhere && misses_left > 0;
       at = body.find('{', at)) {
    const std::string_view text = object_at(body, at, parser.path());
    Value change;
    Findings ignored;
    report_damage(parser.path(), ignored, [&] { change = parser.parse(text, max_depth); });
    if (change["_id"].is<Text>()) changes.push_back(change);
    if (change.is_null()) --misses_left;
    at += change.is_null() ? 1 : text.size();
  }
  return Array(std::move(changes));
}

}  // namespace

Block read_block(std::string_view bytes, std::string_view path, Findings& findings) {
  Block block;
  std::string_view body;
  PieceParser parser(bytes, path);
  report_damage(path, findings, [&] {
    const std::size_t start = bytes.find('{');
    if (start == kNowhere || trim(bytes.substr(0, start)) != trim(kMagic)) {
      if (looks_packed(bytes)) block.state = Block::State::packed;
      throw Malformed(kMagic.starts_with(bytes) ? "it is cut short"
                                                : "it does not start as a block does");
    }
    const std::string_view header = object_at(bytes, start, path);
    if (header.empty()) throw Malformed("its header is cut short or broken");
    read_header(parser.parse(header, limits::kCarriedNesting), block);
    body = bytes.substr(start + header.size());
    block.body_rule = find_body_rule(body, block.checksum);
    block.file_hash = sha256(bytes);

    block.state = Block::State::cut;
    const int depth = nesting_limit(block.other_keys);
    try {
      block.changes = parse_changes(body, parser, depth);
    } catch (const Malformed&) {
      if (looks_packed(body) && !trim(body).starts_with('[')) block.state = Block::State::packed;
      block.changes = rescue_changes(body, parser, depth);
      if (trim(body).ends_with(']')) throw;
      throw Malformed("it is cut short");
    }
    block.state = Block::State::whole;
  });
  parser.report(findings);
  return block;
}

std::string block_header(std::uint64_t index, const std::optional<Digest>& link,
                         const Digest& checksum, const Value& rest) {
  std::vector<Member> members;
  members.reserve(3 + rest.members().size());
  members.push_back({"i", index});
  if (link) members.push_back({"p", to_base64(link->view())});
  members.push_back({"c", to_base64(checksum.view())});
  for (const Member& member : rest.members()) {
    if (member.key != "i" && member.key != "p" && member.key != "c") members.push_back(member);
  }
  std::string text(kMagic);
  append_json(text, Object(std::move(members)));
  return text;
}

std::optional<Time> time_from(const Value& number) {
  if (const auto* whole = number.get<std::int64_t>()) {
    if (const std::optional<Time> time = Time::from_seconds(*whole)) return time;
    if (*whole < Time::kEarliest || *whole > Time::kLatest) return std::nullopt;
    return Time{*whole};
  }
  if (!number.is<Number>()) return std::nullopt;
  const double seconds = number.get<Number>()->approximate();
  if (seconds < 0 || seconds > 2e11) return std::nullopt;
  return Time{std::llround(seconds * 1000)};
}

}  // namespace haul::onepile
