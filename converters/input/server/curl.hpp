#pragma once

#include <curl/curl.h>

#include <memory>

namespace haul::server {

/// libcurl's functions. Linking it would load some twenty more libraries at every start, which adds
/// a tenth to a typical conversion; so it is loaded when an input first is an address.
struct Curl {
  decltype(&curl_easy_init) easy_init;
  decltype(&curl_easy_setopt) easy_setopt;
  decltype(&curl_easy_perform) easy_perform;
  decltype(&curl_easy_getinfo) easy_getinfo;
  decltype(&curl_easy_strerror) easy_strerror;
  decltype(&curl_easy_cleanup) easy_cleanup;
  decltype(&curl_slist_append) slist_append;
  decltype(&curl_slist_free_all) slist_free_all;
  decltype(&curl_url) url;
  decltype(&curl_url_set) url_set;
  decltype(&curl_url_get) url_get;
  decltype(&curl_url_cleanup) url_cleanup;
  decltype(&curl_free) free;
};

/// Throws a Failure of `unreachable` if the library is not installed.
const Curl& curl();

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

}  // namespace haul::server
