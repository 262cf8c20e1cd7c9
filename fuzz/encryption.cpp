// A key file, a table of key slots, an encrypted file, and a workspace's parameters.

#include "core/encryption.hpp"
#include "formats/ofocus/encryption/key_file.hpp"
#include "formats/ofocus/encryption/segments.hpp"
#include "formats/onepile/encryption/scheme.hpp"
#include "fuzz/harness.hpp"

void haul::fuzz::try_input(const std::string& bytes) {
  static const ofocus::KeySlots slots = ofocus::KeySlots::fresh();
  Findings findings;
  report_damage("slots", findings,
                [&] { ofocus::KeySlots(Secret(bytes)).key_for(bytes.substr(0, 42)); });
  report_damage("file", findings, [&] {
    std::string plain;
    ofocus::decrypt_file(memory_file(bytes), slots, "file")->read_all(plain);
    require(false, "a file passed authentication under a key that nobody has");
  });
  report_damage("encrypted", findings, [&] {
    ofocus::KeyFile::read(*memory_tree({{"encrypted", bytes}}));
  });
  const auto workspace = memory_tree({{"info.json", bytes}});
  if (onepile::encryption().is_encrypted(*workspace)) onepile::encryption().inspect(*workspace);
}
