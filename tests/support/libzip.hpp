#pragma once

#include <zip.h>

#include <stdexcept>
#include <string>

#include "tests/support/sandbox.hpp"

// Zips made and read by libzip alone.

namespace haul {

inline std::string zip_with_libzip(const FileMap& files, int method = ZIP_CM_DEFLATE) {
  const Sandbox box;
  zip_t* archive = zip_open(box.path("a.zip").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [name, contents] : files) {
    zip_source_t* source = zip_source_buffer(archive, contents.data(), contents.size(), 0);
    const zip_int64_t index = zip_file_add(archive, name.c_str(), source, 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), method, 1);
  }
  if (zip_close(archive) != 0) throw std::runtime_error(zip_strerror(archive));
  return box.contents().at("a.zip");
}

inline FileMap unzip_with_libzip(const std::string& bytes) {
  const Sandbox box;
  box.put({{"a.zip", bytes}});
  zip_t* archive = zip_open(box.path("a.zip").c_str(), ZIP_CHECKCONS, nullptr);
  if (archive == nullptr) throw std::runtime_error("libzip does not open it");
  FileMap files;
  zip_stat_t status;
  for (zip_uint64_t i = 0; zip_stat_index(archive, i, ZIP_FL_ENC_STRICT, &status) == 0; ++i) {
    std::string contents(status.size, '\0');
    zip_file_t* file = zip_fopen_index(archive, i, 0);
    char more = 0;
    // Only a read past the end makes libzip check the CRC.
    const bool whole =
        zip_fread(file, contents.data(), contents.size()) >= 0 && zip_fread(file, &more, 1) == 0;
    zip_fclose(file);
    files[status.name] = whole ? contents : "damaged";
  }
  zip_discard(archive);
  return files;
}

}  // namespace haul
