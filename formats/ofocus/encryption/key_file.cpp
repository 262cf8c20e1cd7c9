#include "formats/ofocus/encryption/key_file.hpp"

#include <fmt/format.h>

#include "core/text/encoding.hpp"
#include "formats/ofocus/encryption/binary_plist.hpp"
#include "formats/ofocus/native/plist.hpp"

namespace haul::ofocus {
namespace {

/// A real one takes about 600 bytes.
constexpr std::size_t kLargest = 1 << 20;

Value read_any_plist(std::string_view bytes) {
  if (is_binary_plist(bytes)) return read_binary_plist(bytes);
  std::string storage;
  return read_plist(Xml(std::string(decode_document(bytes, storage))).root());
}

const Value& required(const Value& entry, std::string_view key) {
  if (entry[key].is_null()) throw Malformed(fmt::format("it has no {}", key));
  return entry[key];
}

std::string bytes_of(const Value& entry, std::string_view key) {
  std::optional<std::string> bytes = from_base64(required(entry, key).text());
  if (!bytes) throw Malformed(fmt::format("its {} is not Base64", key));
  return std::move(*bytes);
}

[[noreturn]] void fail_unknown(std::string_view what, std::string_view value) {
  throw Failure({.code = Code::unrecognised_input,
                 .message = fmt::format("The database is encrypted with the {} \"{}\", which "
                                        "Taskhaul does not know.",
                                        what, mend_utf8(value.substr(0, 80))),
                 .advice = "Use the database on your Mac or one of its backups instead; only the "
                           "sync server's copy is encrypted.",
                 .file = std::string(KeyFile::kPath)});
}

Finding fault(Code code, std::string_view predicate) {
  return {.code = code,
          .message = fmt::format("The database's key file, \"{}\", {}.", KeyFile::kPath, predicate),
          .advice =
              "No password can open the other files without it: restore it from the sync "
              "server or a backup.",
          .file = std::string(KeyFile::kPath)};
}

Hash hash_of(const Value& entry) {
  const Value& named = entry["prf"];
  if (named.is_null()) return Hash::sha1;
  for (const Hash hash : {Hash::sha1, Hash::sha256, Hash::sha512}) {
    if (named.text() == name_of(hash)) return hash;
  }
  fail_unknown("hash", named.text());
}

/// The root is a list of entries, or a single one.
Value password_entry(const Value& root) {
  const Array entries = root.is<Object>() ? Array(std::vector{root}) : root.items();
  if (entries.empty()) throw Malformed("it describes no key");
  for (const Value& entry : entries) {
    if (required(entry, "method").text() == "password") return entry;
  }
  fail_unknown("method", entries[0]["method"].text());
}

KeyFile parse(std::string_view bytes) {
  if (bytes.size() > kLargest) throw Malformed("it is far too large");
  const Value entry = password_entry(read_any_plist(bytes));
  const std::string_view algorithm = required(entry, "algorithm").text();
  if (algorithm != KeyFile::kAlgorithm) fail_unknown("algorithm", algorithm);
  KeyFile file{.hash = hash_of(entry),
               .rounds = checked_iterations(entry["rounds"], KeyFile::kPath),
               .salt = bytes_of(entry, "salt"),
               .wrapped_slots = bytes_of(entry, "key")};
  if (file.wrapped_slots.size() < 24 || file.wrapped_slots.size() % 8 != 0) {
    throw Malformed("its key is cut short");
  }
  return file;
}

}  // namespace

KeyFile KeyFile::read(const FileTree& bundle) {
  if (!bundle.contains(kPath)) throw Failure(fault(Code::missing_file, "is missing"));
  try {
    return parse(bundle.read(kPath));
  } catch (const Malformed& error) {
    throw Failure(damaged(error.what()));
  }
}

Finding KeyFile::damaged(std::string_view cause) {
  return fault(Code::unreadable_file, fmt::format("cannot be read: {}", cause));
}

std::string KeyFile::text() const {
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<array>
  <dict>
    <key>algorithm</key>
    <string>{}</string>
    <key>key</key>
    <data>{}</data>
    <key>method</key>
    <string>password</string>
    <key>rounds</key>
    <integer>{}</integer>
    <key>salt</key>
    <data>{}</data>
  </dict>
</array>
</plist>
)",
                     kAlgorithm, to_base64(wrapped_slots), rounds, to_base64(salt));
}

}  // namespace haul::ofocus
