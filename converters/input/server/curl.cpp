#include "converters/input/server/curl.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "core/finding.hpp"

namespace haul::server {
namespace {

#ifdef __APPLE__
constexpr const char* kLibrary = "/usr/lib/libcurl.4.dylib";
#else
constexpr const char* kLibrary = "libcurl.so.4";
#endif

[[noreturn]] void fail_to_load(const char* cause) {
  throw Failure({.code = Code::unreachable,
                 .message = fmt::format("Reading from a server needs libcurl: {}.", cause),
                 .advice = "Install your system's package of it, such as libcurl4."});
}

Curl load() {
  void* library = dlopen(kLibrary, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) fail_to_load(dlerror());
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(dlsym(library, name));
    if (function == nullptr) fail_to_load("the one that is installed is too old");
  };
  Curl functions{};
  find(functions.easy_init, "curl_easy_init");
  find(functions.easy_setopt, "curl_easy_setopt");
  find(functions.easy_perform, "curl_easy_perform");
  find(functions.easy_getinfo, "curl_easy_getinfo");
  find(functions.easy_strerror, "curl_easy_strerror");
  find(functions.easy_cleanup, "curl_easy_cleanup");
  find(functions.slist_append, "curl_slist_append");
  find(functions.slist_free_all, "curl_slist_free_all");
  find(functions.url, "curl_url");
  find(functions.url_set, "curl_url_set");
  find(functions.url_get, "curl_url_get");
  find(functions.url_cleanup, "curl_url_cleanup");
  find(functions.free, "curl_free");

  decltype(&curl_global_init) start = nullptr;
  find(start, "curl_global_init");
  if (start(CURL_GLOBAL_DEFAULT) != CURLE_OK) fail_to_load("it does not start");
  return functions;
}

}  // namespace

const Curl& curl() {
  static const Curl functions = load();
  return functions;
}

}  // namespace haul::server
