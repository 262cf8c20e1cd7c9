#include <gmock/gmock.h>

#include "core/crypto/aes.hpp"
#include "core/crypto/hmac.hpp"
#include "core/crypto/password.hpp"
#include "core/crypto/sha256.hpp"
#include "core/parallel.hpp"
#include "core/text/encoding.hpp"
#include "tests/support/sandbox.hpp"

namespace haul {
namespace {

TEST(Secret, MovesTruncatesAndCompares) {
  Secret secret("password\n");
  secret.truncate(8);
  Secret moved;
  moved = std::move(secret);
  EXPECT_TRUE(moved == Secret("password"));
  EXPECT_FALSE(moved == Secret("passwork"));
  EXPECT_FALSE(moved == Secret());
  EXPECT_EQ(Secret(std::size_t{2}).view(), std::string(2, '\0'));
}

TEST(Digest, IsReadFromItsUsualBase64AndFromNothingLikeIt) {
  const std::string usual = "ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=";
  EXPECT_EQ(Digest::from_usual_base64(usual).value_or(Digest()).hex(),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  const std::vector<std::pair<std::size_t, std::string_view>> flaws = {
      {0, "    "}, {5, "="}, {9, "-"}, {35, "_"}, {42, "1"}, {43, "A"}, {44, "\n"}};
  for (const auto& [place, letters] : flaws) {
    const std::string flawed = std::string(usual).replace(place, letters.size(), letters);
    EXPECT_FALSE(Digest::from_usual_base64(flawed)) << flawed;
  }
}

TEST(DeriveKey, GivesThePublishedVectors) {
  const auto derive = [](Hash hash, const char* password, int iterations, std::size_t size) {
    return to_hex(derive_key(hash, Secret(password), "salt", iterations, size).view());
  };
  // RFC 6070, and RFC 7914 section 11.
  EXPECT_EQ(derive(Hash::sha1, "password", 4096, 20), "4b007901b765489abead49d926f721d065a429c1");
  EXPECT_EQ(derive(Hash::sha256, "passwd", 1, 64),
            "55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc"
            "49ca9cccf179b645991664b39d77ef317c71b845b1e30bd509112041d3a19783");
}

TEST(DeriveKey, RefusesACountThatIsEndlessOrNone) {
  EXPECT_EQ(checked_iterations(20'000'000, "a"), 20'000'000);
  EXPECT_EQ(finding_thrown_by([] { checked_iterations(20'000'001, "a"); }).code,
            Code::limit_exceeded);
  for (const Value& count : {Value(0), Value(-1), Value(Number{"1.5"}), Value("many"), Value()}) {
    EXPECT_EQ(finding_thrown_by([&] { checked_iterations(count, "a"); }).code,
              Code::unreadable_file);
  }
}

TEST(PasswordForms, AreNfcThenAsTypedThenNfd) {
  const auto forms = [](std::string_view typed) {
    std::vector<std::string> all;
    for (const Secret& form : password_forms(Secret(typed))) all.emplace_back(form.view());
    return all;
  };
  using testing::ElementsAre;
  EXPECT_THAT(forms("\u00E9e\u0301"),
              ElementsAre("\u00E9\u00E9", "\u00E9e\u0301", "e\u0301e\u0301"));
  EXPECT_THAT(forms("plain"), ElementsAre("plain"));
  EXPECT_THAT(forms("caf\xE9"), ElementsAre("caf\xE9"));
  EXPECT_THAT(forms(""), ElementsAre(""));
}

TEST(KeyWrap, GivesTheVectorsOfRfc3394) {
  const std::string keys = bytes_from_hex("00112233445566778899aabbccddeeff0001020304050607");
  struct Vector {
    std::size_t key_size, data_size;
    const char* wrapped;
  };
  for (const Vector& vector :
       {Vector{16, 16, "1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5"},
        Vector{32, 24, "a8f9bc1612c68b3ff6e6f4fbe30e71e4769c8b80a32cb8958cd5d17d6b254da1"}}) {
    const std::string key = counting_bytes(vector.key_size);
    std::string wrapped = wrap_keys(key, keys.substr(0, vector.data_size));
    EXPECT_EQ(to_hex(wrapped), vector.wrapped);
    EXPECT_EQ(unwrap_keys(key, wrapped).value().view(), keys.substr(0, vector.data_size));
    EXPECT_FALSE(unwrap_keys(key, wrapped.substr(1)));
    wrapped[9] ^= 1;
    EXPECT_FALSE(unwrap_keys(key, wrapped));
  }
}

TEST(Aes, GivesTheVectorsOfNistEachTimeThatItIsUsed) {
  // SP 800-38A, F.2.5 and F.5.1.
  const std::string plain = bytes_from_hex("6bc1bee22e409f96e93d7e117393172a");
  const std::string key =
      bytes_from_hex("603deb1015ca71be2b73aef0857d77811f352c073b6108d72d9810a30914dff4");
  const Aes encrypt(Aes::Mode::cbc_encrypt, key), decrypt(Aes::Mode::cbc_decrypt, key);
  const Aes counter(Aes::Mode::ctr, bytes_from_hex("2b7e151628aed2a6abf7158809cf4f3c"));
  parallel_for(50, [&](std::size_t /*round*/) {
    std::string text = plain;
    encrypt.apply(counting_bytes(16), text, text);
    EXPECT_EQ(to_hex(text), "f58c4c04d6e5f1ba779eabfb5f7bfbd6");
    decrypt.apply(counting_bytes(16), text, text);
    EXPECT_EQ(text, plain);
    text.resize(5);
    counter.apply(bytes_from_hex("f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff"), text, text);
    EXPECT_EQ(to_hex(text), "874d6191b6");
  });
}

TEST(Hmac, GivesTheVectorOfRfc4231EachTimeThatItIsUsed) {
  const Hmac hmac("Jefe");
  parallel_for(50, [&](std::size_t /*round*/) {
    EXPECT_EQ(hmac.of({"what do ya want ", "", "for nothing?"}).hex(),
              "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
  });
}

}  // namespace
}  // namespace haul
