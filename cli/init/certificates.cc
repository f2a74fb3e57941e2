#include "init/certificates.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <memory>

#include "absl/strings/str_join.h"
#include "runtime/names.h"

namespace pentone::cli {
namespace {

using Key = std::shared_ptr<EVP_PKEY>;
using Certificate = std::shared_ptr<X509>;
using Extensions = std::vector<std::pair<int, std::string>>;

constexpr long kDay = 86'400;

std::shared_ptr<BIO> PemSource(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free};
}

Certificate ReadCertificate(const std::string& pem) {
  return {PEM_read_bio_X509(PemSource(pem).get(), nullptr, nullptr, nullptr), X509_free};
}

template <class Write>
std::string ToPem(const Write& write) {
  const std::shared_ptr<BIO> memory(BIO_new(BIO_s_mem()), BIO_free);
  write(memory.get());
  char* text = nullptr;
  const long size = BIO_get_mem_data(memory.get(), &text);
  return {text, static_cast<size_t>(size)};
}

bool IsIpAddress(const std::string& name) {
  return std::shared_ptr<ASN1_OCTET_STRING>(a2i_IPADDRESS(name.c_str()), ASN1_OCTET_STRING_free)
             .get() != nullptr;
}

// With no `issuer` it signs itself.
absl::StatusOr<KeyPair> Issue(const std::string& name, int years, const Extensions& extensions,
                              X509* issuer, EVP_PKEY* issuer_key) {
  const Key key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  const Certificate certificate(X509_new(), X509_free);
  X509* x509 = certificate.get();
  X509_set_version(x509, X509_VERSION_3);
  const std::string id = runtime::RandomId().substr(0, 15);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(x509), std::stoull(id, nullptr, 16));
  // A host whose clock is a little behind must accept it too.
  X509_gmtime_adj(X509_getm_notBefore(x509), -kDay);
  X509_gmtime_adj(X509_getm_notAfter(x509), kDay * 365 * years);
  const std::string subject = name + " " + id;
  X509_NAME_add_entry_by_txt(X509_get_subject_name(x509), "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>(subject.c_str()), -1, -1, 0);
  X509* signer = issuer != nullptr ? issuer : x509;
  bool made = key != nullptr && X509_set_pubkey(x509, key.get()) == 1 &&
              X509_set_issuer_name(x509, X509_get_subject_name(signer)) == 1;
  X509V3_CTX context;
  X509V3_set_ctx(&context, signer, x509, nullptr, nullptr, 0);
  for (const auto& [nid, value] : extensions) {
    const std::shared_ptr<X509_EXTENSION> extension(
        X509V3_EXT_nconf_nid(nullptr, &context, nid, value.c_str()), X509_EXTENSION_free);
    made = made && extension.get() != nullptr && X509_add_ext(x509, extension.get(), -1) == 1;
  }
  if (!made || X509_sign(x509, issuer != nullptr ? issuer_key : key.get(), EVP_sha256()) == 0)
    return absl::InternalError(std::string("cannot make a certificate: ") +
                               ERR_error_string(ERR_get_error(), nullptr));
  return KeyPair{ToPem([&](BIO* out) {
                   PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
                 }),
                 ToPem([&](BIO* out) { PEM_write_bio_X509(out, x509); })};
}

}  // namespace

absl::StatusOr<KeyPair> MakeAuthority() {
  return Issue("Pentone site CA", 20,
               {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                {NID_key_usage, "critical,keyCertSign"},
                {NID_subject_key_identifier, "hash"}},
               nullptr, nullptr);
}

absl::StatusOr<KeyPair> MakeServerKey(const KeyPair& authority,
                                      const std::vector<std::string>& names) {
  const Certificate issuer = ReadCertificate(authority.certificate);
  const Key key(PEM_read_bio_PrivateKey(PemSource(authority.key).get(), nullptr, nullptr, nullptr),
                EVP_PKEY_free);
  if (issuer.get() == nullptr || key.get() == nullptr ||
      X509_check_private_key(issuer.get(), key.get()) != 1)
    return absl::InvalidArgumentError("ca.crt and ca.key are not a certificate and its key");
  const auto typed = [](std::string* out, const std::string& name) {
    *out += (IsIpAddress(name) ? "IP:" : "DNS:") + name;
  };
  return Issue("Pentone host", 10,
               {{NID_basic_constraints, "critical,CA:FALSE"},
                {NID_key_usage, "critical,digitalSignature"},
                {NID_ext_key_usage, "serverAuth"},
                {NID_authority_key_identifier, "keyid"},
                {NID_subject_alt_name, absl::StrJoin(names, ",", typed)}},
               issuer.get(), key.get());
}

bool Covers(const KeyPair& authority, const std::string& certificate,
            const std::vector<std::string>& names) {
  const Certificate issuer = ReadCertificate(authority.certificate);
  const Certificate x509 = ReadCertificate(certificate);
  time_t in_a_year = time(nullptr) + 365 * kDay;
  return issuer.get() != nullptr && x509.get() != nullptr &&
         X509_verify(x509.get(), X509_get0_pubkey(issuer.get())) == 1 &&
         X509_cmp_time(X509_get0_notAfter(x509.get()), &in_a_year) > 0 &&
         std::ranges::all_of(names, [&](const std::string& name) {
           return 1 == (IsIpAddress(name)
                            ? X509_check_ip_asc(x509.get(), name.c_str(), 0)
                            : X509_check_host(x509.get(), name.c_str(), 0, 0, nullptr));
         });
}

}  // namespace pentone::cli
