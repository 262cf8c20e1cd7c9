#include "formats/ofocus/mapping/attachments.hpp"

#include <fmt/format.h>

#include "core/crypto/sha256.hpp"
#include "core/parallel.hpp"

namespace haul::ofocus {

void AttachmentReader::expect(const Text& identifier, const Key* current, std::string_view name) {
  if (identifier.empty()) return;
  Expected& expected = expected_[identifier];
  if (current == nullptr || !expected.owner.empty()) return;
  expected.owner = current->id;
  expected.name = name;
}

void AttachmentReader::inspect(const std::shared_ptr<const FileTree>& tree, const Text& identifier,
                               Expected& expected) {
  const std::string path = data_path(identifier);
  const std::string what = expected.name.empty()
                               ? "an attachment"
                               : fmt::format("the attachment \"{}\"", expected.name.view());
  const auto report = [&](Code code, std::string message, std::string_view without) {
    expected.findings.assign(1, {.code = code,
                                 .message = std::move(message),
                                 .advice = restore_or_salvage(std::string(without)),
                                 .file = path,
                                 .id = expected.owner.str()});
  };

  if (role_of(path) != Role::data) {
    report(Code::unsafe_path, fmt::format("{} is no name for the file of {}.", path, what),
           "go on without it");
  } else if (report_damage(path, expected.findings,
                           [&] { expected.file = inspect_data_file(tree, path, identifier); })) {
    const std::string_view claimed = hash_in(identifier);
    if (expected.file && !expected.file->packed && !claimed.empty() &&
        claimed != expected.file->sha256) {
      report(Code::attachment_mismatch,
             fmt::format("{}, which holds {}, does not match the hash in its name; it changed "
                         "after it was written.",
                         path, what),
             "take it as it is");
    }
  } else if (expected.findings.back().code == Code::missing_file) {
    report(Code::missing_attachment, fmt::format("{}, which holds {}, is missing.", path, what),
           "go on without it");
    if (expected.owner.empty()) expected.findings.clear();
  }
}

void AttachmentReader::read(const std::shared_ptr<const FileTree>& tree, const Bundle& bundle,
                            Context& context, Blobs& blobs, Findings& findings,
                            Progress& progress) {
  if (!expected_.empty()) progress.begin("Checking attachments", expected_.size());
  parallel_for(expected_.size(), [&](std::size_t i) {
    inspect(tree, expected_.row(i).id, expected_.row(i).value);
    progress.advance();
  });

  IdTable<bool> paths;
  for (auto& [identifier, expected] : expected_) {
    paths.intern(data_path(identifier));
    findings.insert(findings.end(), expected.findings.begin(), expected.findings.end());
    if (expected.file) blobs.emplace(expected.file->sha256, expected.file->blob);

    // Without bytes or a hash, the identifier's own hash marks that there should be some.
    const std::string_view claimed = hash_in(identifier);
    const std::string hash = expected.file     ? expected.file->sha256
                             : claimed.empty() ? sha256(identifier).hex()
                                               : std::string(claimed);
    const bool packed = expected.file && expected.file->packed;
    if (hash != claimed) context.hashes[identifier] = hash;
    if (packed || claimed.empty()) {
      expected.data_file = Object{{"identifier", identifier}, {"sha256", hash}, {"packed", packed}};
    }
  }
  for (const std::string& path : bundle.data) {
    if (!paths.contains(path)) findings.push_back(left_behind(path));
  }
}

Value AttachmentReader::data_file(std::string_view identifier) const {
  const Expected* expected = expected_.find(identifier);
  return expected != nullptr ? expected->data_file : Value();
}

Element AttachmentWriter::add(const Record& attachment, const Element& element, Context& context) {
  const Value& hash = attachment[Field::sha256];
  if (hash.is_null()) return element;
  const Value& stored = attachment[Field::extra][kFormatName]["stored"];
  Text identifier = stored["identifier"].shared_text();
  const Text* meaning = context.hashes.find(identifier);
  const bool fits = stored["sha256"] == hash && role_of(data_path(identifier)) == Role::data &&
                    (meaning == nullptr || *meaning == hash.text()) &&
                    !blobs_.contains(hash_in(identifier));
  if (fits) {
    context.hashes[identifier] = hash.shared_text();
  } else {
    identifier = identifier_for(hash.text());
  }
  if (std::optional<DataFile> file = take(hash.text()); file && !files_.contains(identifier)) {
    file->packed = fits && stored["packed"].flag();
    files_[identifier] = {attachment[Field::title].shared_text(), std::move(*file)};
  }
  if (!fits) return element;
  Element::Draft pointed(element);
  pointed.set(Slot::data_identifier, identifier);
  return pointed.finish();
}

std::optional<DataFile> AttachmentWriter::take(std::string_view sha256) {
  const auto blob = blobs_.find(sha256);
  if (blob == blobs_.end()) return std::nullopt;
  used_.intern(sha256);
  return DataFile{blob->first, blob->second};
}

Value AttachmentWriter::add_unused() {
  std::vector<Value> hashes;
  for (const auto& [hash, blob] : blobs_) {
    if (used_.contains(hash)) continue;
    files_[identifier_for(hash)] = {{}, {hash, blob}};
    hashes.emplace_back(hash);
  }
  return array_or_null(std::move(hashes));
}

void AttachmentWriter::write(OutputTree& bundle, Progress& progress) const {
  if (!files_.empty()) progress.begin("Writing attachments", files_.size());
  parallel_for(files_.size(), [&](std::size_t i) {
    const auto& row = files_.row(i);
    write_data_file(bundle, row.id, row.value.name, row.value.file);
    progress.advance();
  });
}

}  // namespace haul::ofocus
