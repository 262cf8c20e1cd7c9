#pragma once

#include <sqlite3.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "core/io/memory.hpp"
#include "tests/support/sandbox.hpp"

namespace haul::readings {

/// The database `db` that the SQL makes, with the files beside it, as they are while it is open.
inline FileMap sqlite_files(const std::string& sql) {
  const Sandbox sandbox;
  sqlite3* opened = nullptr;
  sqlite3_open(sandbox.path("db").c_str(), &opened);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> database(opened, &sqlite3_close);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DQS_DDL, 1, nullptr);
  const std::string script = "PRAGMA synchronous=OFF;" + sql;
  if (sqlite3_exec(opened, script.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    throw std::runtime_error(sqlite3_errmsg(opened));
  }
  return sandbox.contents();
}

inline Input sqlite_input(const std::string& sql) {
  return {"db", memory_tree(sqlite_files(sql)), "db"};
}

}  // namespace haul::readings
