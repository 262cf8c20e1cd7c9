#include "converters/input/server/connection.hpp"

#include <array>
#include <exception>
#include <fstream>
#include <new>
#include <sstream>

#include "converters/input/server/curl.hpp"
#include "converters/input/server/status.hpp"

namespace haul::server {
namespace {

constexpr const char* kWantedProperties =
    R"(<?xml version="1.0" encoding="utf-8"?><propfind xmlns="DAV:"><prop>)"
    "<resourcetype/><getcontentlength/><getlastmodified/><getetag/></prop></propfind>";
/// A transfer that is slower than this counts as standing still.
constexpr long kLeastBytesPerSecond = 64;
constexpr long kMostSecondsForAListing = 300;
/// The body of any other answer than a success is read only to keep the connection.
constexpr std::size_t kMostIgnoredBytes = 1 << 20;

Answer::Trouble trouble_of(CURLcode code) {
  switch (code) {
    case CURLE_OK:
      return Answer::Trouble::none;
    case CURLE_OPERATION_TIMEDOUT:
      return Answer::Trouble::stall;
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
      return Answer::Trouble::certificate;
    default:
      return Answer::Trouble::passing;
  }
}

}  // namespace

struct Connection::Handle {
  explicit Handle(const Session& shared) : session(shared) {
    if (!easy) throw std::bad_alloc();
  }

  template <class T>
  void set(CURLoption option, T value) const {
    curl().easy_setopt(easy.get(), option, value);
  }
  template <class T>
  T get(CURLINFO what) const {
    T value{};
    curl().easy_getinfo(easy.get(), what, &value);
    return value;
  }

  void authenticate(Trust trust) const {
    if (trust == Trust::none || !session.password) return;
    // With CURLAUTH_ONLY or several ways, nothing is sent until the server has said what it wants.
    set(CURLOPT_HTTPAUTH,
        CURLAUTH_DIGEST | (trust == Trust::digest_or_basic ? CURLAUTH_BASIC : CURLAUTH_ONLY));
    set(CURLOPT_USERNAME, session.access.user.c_str());
    Secret terminated(session.password->size() + 1);
    session.password->view().copy(terminated.bytes().data(), session.password->size());
    set(CURLOPT_PASSWORD, terminated.bytes().data());
  }

  /// libcurl's own file of authorities would be replaced by ours, so the two are joined.
  void add_authority() const {
    std::ostringstream all;
    all << session.authority << '\n';
#if LIBCURL_VERSION_NUM >= 0x075400
    const char* usual = get<char*>(CURLINFO_CAINFO);
    if (usual != nullptr) all << std::ifstream(usual).rdbuf();
#endif
    std::string text = all.str();
    curl_blob blob{text.data(), text.size(), CURL_BLOB_COPY};
    set(CURLOPT_CAINFO_BLOB, &blob);
  }

  static std::size_t on_body(char* bytes, std::size_t /*one*/, std::size_t size, void* handle) {
    Handle& self = *static_cast<Handle*>(handle);
    if (self.get<long>(CURLINFO_RESPONSE_CODE) != self.success) {
      return (self.ignored += size) <= kMostIgnoredBytes ? size : 0;
    }
    try {
      (*self.receive)({bytes, size});
      return size;
    } catch (...) {
      self.thrown = std::current_exception();
      return 0;
    }
  }

  static int on_progress(void* handle, curl_off_t /*total*/, curl_off_t /*received*/,
                         curl_off_t /*to_send*/, curl_off_t /*sent*/) {
    return static_cast<Handle*>(handle)->session.is_given_up ? 1 : 0;
  }

  const Session& session;
  std::array<char, CURL_ERROR_SIZE> error{};
  Owned<curl_slist> listing_headers{nullptr, curl().slist_free_all};
  Owned<CURL> easy{curl().easy_init(), curl().easy_cleanup};

  // Of the request under way:
  long success = 0;
  const Receive* receive = nullptr;
  std::size_t ignored = 0;
  std::exception_ptr thrown;
};

Connection::Connection(const Session& session, const Url& origin)
    : handle_(std::make_unique<Handle>(session)) {
  Handle& handle = *handle_;
  const auto stall = static_cast<long>(session.access.stall.count());
  handle.set(CURLOPT_NOSIGNAL, 1L);
  handle.set(CURLOPT_USERAGENT, "Taskhaul");
  handle.set(CURLOPT_ERRORBUFFER, handle.error.data());
  handle.set(CURLOPT_CONNECTTIMEOUT, stall);
  handle.set(CURLOPT_LOW_SPEED_TIME, stall);
  handle.set(CURLOPT_LOW_SPEED_LIMIT, kLeastBytesPerSecond);
  handle.set(CURLOPT_WRITEFUNCTION, &Handle::on_body);
  handle.set(CURLOPT_WRITEDATA, &handle);
  handle.set(CURLOPT_XFERINFOFUNCTION, &Handle::on_progress);
  handle.set(CURLOPT_XFERINFODATA, &handle);
  handle.set(CURLOPT_NOPROGRESS, 0L);
  // What is meant for this machine must not leave it through a proxy.
  if (is_this_machine(origin.host)) handle.set(CURLOPT_NOPROXY, "*");
  if (origin.is_secure && !session.authority.empty()) handle.add_authority();
  handle.authenticate(trust_in(origin, session.named));

  handle.listing_headers.reset(curl().slist_append(nullptr, "Depth: 1"));
  if (!handle.listing_headers ||
      curl().slist_append(handle.listing_headers.get(), "Content-Type: text/xml") == nullptr) {
    throw std::bad_alloc();
  }
}

Connection::~Connection() = default;

Answer Connection::send(Method method, const Url& url, const Receive& receive) {
  Handle& handle = *handle_;
  const bool lists = method == Method::list;
  if (lists) {
    handle.set(CURLOPT_POSTFIELDS, kWantedProperties);
  } else {
    handle.set(CURLOPT_HTTPGET, 1L);
  }
  handle.set(CURLOPT_CUSTOMREQUEST, lists ? "PROPFIND" : nullptr);
  handle.set(CURLOPT_HTTPHEADER, lists ? handle.listing_headers.get() : nullptr);
  handle.set(CURLOPT_TIMEOUT, lists ? kMostSecondsForAListing : 0L);
  handle.set(CURLOPT_URL, url.str().c_str());
  handle.success = lists ? kMultiStatus : kOk;
  handle.receive = &receive;
  handle.ignored = 0;
  handle.thrown = nullptr;

  CURLcode code = curl().easy_perform(handle.easy.get());
  if (handle.thrown) std::rethrow_exception(handle.thrown);
  if (handle.ignored > kMostIgnoredBytes) code = CURLE_OK;
  const char* location = handle.get<char*>(CURLINFO_REDIRECT_URL);
  const long status = handle.get<long>(CURLINFO_RESPONSE_CODE);
  const auto ways = static_cast<unsigned long>(handle.get<long>(CURLINFO_HTTPAUTH_AVAIL));
  return {.trouble = trouble_of(code),
          .cause = handle.error[0] != '\0' ? handle.error.data() : curl().easy_strerror(code),
          .status = status,
          .is_success = code == CURLE_OK && status == handle.success,
          .location = location != nullptr ? location : "",
          .retry_after = std::chrono::seconds(handle.get<curl_off_t>(CURLINFO_RETRY_AFTER)),
          .wants_basic = (ways & CURLAUTH_BASIC) != 0 && (ways & CURLAUTH_DIGEST) == 0};
}

}  // namespace haul::server
